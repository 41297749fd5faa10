import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createSimulation, simulate } from "../../../src/index.js";
import { binomialChance } from "../../support/laws.js";
import { seededRandom, statisticsOver } from "../../support/runs.js";
import { expectCounts, expectMean, mean } from "../../support/statistics.js";
import { randomConfig } from "./exact.fixture.js";

const unit = { kind: "constant", value: 1 };

describe.each(["wasm", "reference"])("%s", (engine) => {
  const run = (params, rest = {}) => simulate({ model: "cascade", params, seed: 1, ...rest }, { engine });

  test.each([
    ["ten jumps of 0.1 reach 1", { threshold: 1, jump: { kind: "constant", value: 0.1 } }, 10],
    ["exponential jumps need 1 + threshold / mean", { threshold: 6, jump: { kind: "exponential", mean: 2 } }, 4],
    ["gamma jumps need threshold / mean + (1 + CV^2) / 2", {}, 10.625],
  ])("uncoupled, %s", async (_name, params, kicks) => {
    const config = { model: "cascade", params: { nE: 20, pEtoE: 0, ...params }, duration: 120, warmup: 20 };
    expectMean((await statisticsOver(config, engine, 10))["populations.E.rate"], 10 / kicks);
  });

  test.each([0.3, 4, 300])(
    "with leak %d, voltages below the threshold have the moments of shot noise",
    async (leak) => {
      const params = { nE: 4000, threshold: 1e6, pEtoE: 0, driveRate: 3 * leak, leak, initial: "zero" };
      const network = await createSimulation({ model: "cascade", params, seed: 1 }, { engine });
      network.advance(20 / leak);
      expectMean(network.voltages("E"), 3);
      expectMean(
        network.voltages("E").map((voltage) => (voltage - 3) ** 2),
        (3 * 1.25) / 2,
      );
    },
  );

  test("leak stays exact over thousands of time constants, and through a change", async () => {
    const params = { nE: 2, nI: 1, threshold: 1e6, driveRate: 1e-9, leak: 0.01 };
    const network = await createSimulation({ model: "cascade", params, seed: 1 }, { engine });
    const [start] = network.voltages("I");
    network.advance(100);
    network.set({ leak: 0.5, driveRate: 50 });
    network.advance(4);
    expect(network.voltages("I")[0] / start).toBeCloseTo(Math.exp(-3), 12);
    const late = Array.from({ length: 400 }, () => network.advance(20) && mean(network.voltages("E")));
    expectMean(late, 100);
  });

  test.each([0.02, 0.1, 0.3, 0.7])("a spike reaches a binomial number of targets at chance %d", async (pEtoI) => {
    const { cascades } = await run(
      { nE: 1, nI: 40, threshold: 1, jump: unit, pEtoI, initial: "zero" },
      { duration: 2000 },
    );
    const observed = new Array(41).fill(0);
    for (const size of cascades.sizes) observed[size - 1]++;
    expectCounts(
      observed,
      observed.map((_, reached) => cascades.sizes.length * binomialChance(40, pEtoI)(reached)),
    );
  });

  test("a cascade far larger than the buffers comes out whole, with each neuron once", async () => {
    const { spikes, cascades } = await run(
      { nE: 5000, threshold: 1, jump: unit, pEtoE: 1, driveRate: 0.001 },
      { duration: 1, record: { spikes: "all" } },
    );
    expect(new Set(cascades.sizes)).toEqual(new Set([5000]));
    expect(new Set(spikes.neurons.subarray(0, 5000)).size).toBe(5000);
  });

  test("voltages stay in [0, threshold), and cascades account for every spike", async () => {
    const holds = async (seed) => {
      const network = await createSimulation(
        { model: "cascade", ...randomConfig(seededRandom(seed)), seed },
        { engine },
      );
      const { spikes, cascades } = network.advance(3);
      const voltages = [...network.voltages("E"), ...network.voltages("I")];
      expect(voltages.every((voltage) => voltage >= 0 && voltage < network.config.params.threshold)).toBe(true);
      expect(Array.from(cascades.times).flatMap((time, at) => new Array(cascades.sizes[at]).fill(time))).toEqual([
        ...spikes.times,
      ]);
      expect(new Set(Array.from(spikes.times, (time, at) => `${time} ${spikes.neurons[at]}`)).size).toBe(
        spikes.times.length,
      );
    };
    await fc.assert(fc.asyncProperty(fc.nat(), holds), { seed: 1, numRuns: 30 });
  });
});

test("a late run keeps its time resolution", async () => {
  const schedule = [{ at: 1e7, set: { driveRate: 10 } }];
  const config = {
    model: "cascade",
    params: { nE: 100, pEtoE: 0, driveRate: 1e-9 },
    schedule,
    warmup: 1e7 + 20,
    duration: 1e7 + 120,
  };
  expectMean((await statisticsOver(config, "wasm", 10))["populations.E.rate"], 10 / 10.625);
});

test.each([
  ["sparse coupling", { pEtoE: 1e-4 }],
  ["dense coupling", { nI: 5, pEtoE: 0, pEtoI: 0.9, pItoE: 1e-4, shunt: 1 }],
  ["its own drive for each neuron", { pEtoE: 1e-4, driveRate: new Float64Array(10_000).fill(2e-4) }],
])("under a leak that leaves most neurons at 0, with %s, only kicks disturb the decay", async (_name, coupling) => {
  const params = { nE: 10_000, threshold: 2, driveRate: 2e-4, leak: 1, ...coupling };
  const network = await createSimulation({ model: "cascade", params, record: { spikes: "all" }, seed: 1 });
  const voltages = () => [...network.voltages("E"), ...network.voltages("I")];
  let spikeCount = 0;
  for (let step = 0; step < 200; step++) {
    const [before, eventsBefore] = [voltages(), network.summary().events];
    const fired = new Set(network.advance(10).spikes.neurons);
    const after = voltages();
    const surplus = after.map((voltage, at) => (fired.has(at) ? 0 : voltage - before[at] * Math.exp(-10)));
    const events = network.summary().events - eventsBefore;
    // The clock rounds once for each arrival, and a negligible voltage becomes 0.
    const rounding = (at) => (events + 10) * Number.EPSILON * network.time * after[at] + 1e-39;
    expect(surplus.filter((value, at) => value < -rounding(at) || after[at] >= 2)).toEqual([]);
    expect(surplus.filter((value, at) => value > rounding(at)).length).toBeLessThanOrEqual(events);
    spikeCount += fired.size;
  }
  expect(spikeCount).toBeGreaterThan(50);
});

// With one jump to the threshold, a cascade is the Reed-Frost epidemic, whose final size has a closed law.
test.each([
  [30, 0.04],
  [30, 0.1],
  [12, 0.15],
])("a cascade among %d neurons at chance %d has the size of a chain-binomial epidemic", async (nE, pEtoE) => {
  const params = { nE, pEtoE, threshold: 1, jump: unit, initial: "zero" };
  const { sizes } = (await simulate({ model: "cascade", params, duration: 20_000 / nE, seed: 1 })).cascades;
  // waiting[k] is the chance that k neurons have fired and that not all of their spikes have acted yet.
  let waiting = [0, 1];
  const due = [];
  for (let acted = 1; acted <= nE; acted++) {
    const after = new Array(nE + 1).fill(0);
    for (const [fired, chance] of waiting.entries()) {
      for (let more = 0; fired + more <= nE; more++)
        after[fired + more] += chance * binomialChance(nE - fired, pEtoE)(more);
    }
    due.push(after[acted] * sizes.length);
    waiting = after.with(acted, 0);
  }
  const observed = new Array(nE).fill(0);
  for (const size of sizes) observed[size - 1]++;
  expectCounts(observed, due);
});
