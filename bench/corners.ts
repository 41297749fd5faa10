// The cost of an event at the edges of the parameters.
import { markdownTable } from "../scripts/markdown.js";
import type { Config } from "../src/index.js";
import { measureRun } from "./command.js";
import { rounded, type Section } from "./section.js";

const CASCADE_CORNERS: [string, Config<"cascade">["params"], number][] = [
  ["The usual", { pEtoE: 0.0094, leak: 0.5 }, 500],
  ["Strong leak, which silences it", { leak: 1e4 }, 2000],
  ["A leak of 10⁵ between arrivals 10 ms apart, in 100,000 neurons", { nE: 1e5, driveRate: 1e-3, leak: 1e5 }, 1e5],
  ["A chance of 10⁻¹²", { pEtoE: 1e-12 }, 2000],
  ["A chance of 0.4", { pEtoE: 0.4 }, 500],
  ["A chance of 1", { pEtoE: 1 }, 500],
  ["Inhibition, as in Fig. 5", { nI: 50, pEtoE: 0.2, pEtoI: 0.8, pItoE: 0.8 }, 100],
  ["Gamma jumps of shape 0.05", { jump: { kind: "gamma", mean: 1, variance: 20 } }, 500],
  ["Constant jumps", { jump: { kind: "constant", value: 1 } }, 500],
  ["One neuron for 10⁶ s", { nE: 1, leak: 0.5 }, 1e6],
];

export function corners(): Section {
  const rows = CASCADE_CORNERS.map(([name, params, duration]) => {
    const { timing, summary } = measureRun({
      model: "cascade",
      params,
      duration,
      record: { spikes: false, cascades: false },
    });
    return [name, rounded((1e9 * timing.simulateSeconds) / summary.events)];
  });
  return { text: markdownTable(["`cascade` with", "ns per event"], rows) };
}
