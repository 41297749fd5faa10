// What the bindings of both kernels share. assembly/models/ou/state.ts is the other side.
import type { Kernel, SteppingExports, Transfer } from "../../engine/kernel.js";
import type { Solver } from "../../engine/solver.js";
import { initialGap, type OuParams } from "./params.js";
import type { OuState, StateName } from "./state.js";

export interface NetworkExports extends SteppingExports {
  init(n: number, gap: number, threshold: number, time: number, dt: number): void;
  setParams(...values: (number | boolean)[]): void;
  readState: Transfer;
  readLastSpikes: Transfer;
  readThresholds(first: number, count: number, out: number, time: number): void;
  gapsToPotentials(first: number, count: number, gaps: number, time: number): void;
  writeNeurons: Transfer;
  finishLoading(): void;
}

/** The kernel's arrays with their spare slots, and the observer's last spikes. */
export const BYTES_PER_NEURON = 72;

function rowsByLastSpike({ lastSpikes, thresholds }: OuState, values: Float64Array): Float64Array {
  const order = new Uint32Array(values.length).map((_, neuron) => neuron).sort((a, b) => lastSpikes[a] - lastSpikes[b]);
  const rows = new Float64Array(4 * order.length);
  order.forEach((neuron, slot) => {
    rows.set([neuron, lastSpikes[neuron], values[neuron], thresholds[neuron]], 4 * slot);
  });
  return rows;
}

export function bindNetwork(kernel: Kernel<NetworkExports>, n: number, kept: StateName): Solver<OuParams, OuState> {
  const { exports } = kernel;
  const potentials = kernel.lender((first, count, out) => {
    exports.readState(first, count, out);
    exports.gapsToPotentials(first, count, out, exports.time());
  });
  const setParams = ({ decay, noise, threshold, reset, coupling, memory, bridge }: OuParams): void =>
    exports.setParams(decay, noise, threshold, reset, coupling, memory === "last-spike", bridge);
  return {
    start(params, resumed): void {
      exports.init(n, initialGap(params), params.threshold, resumed?.time ?? 0, params.dt);
      if (resumed) {
        kernel.write(rowsByLastSpike(resumed.state, resumed.state[kept] as Float64Array), exports.writeNeurons);
        exports.finishLoading();
      }
      setParams(params);
    },
    runUntil: exports.runUntil,
    time: exports.time,
    events: exports.events,
    setParams,
    voltages: kept === "timesToFire" ? (_first, count) => new Float64Array(count).fill(NaN) : potentials,
    save: () => ({
      lastSpikes: kernel.read(n, exports.readLastSpikes),
      thresholds: kernel.read(n, (first, count, out) => exports.readThresholds(first, count, out, exports.time())),
      [kept]: kernel.read(n, exports.readState),
    }),
  };
}
