import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../../src/config/types.js";
import { createSimulation, simulate } from "../../../src/index.js";
import { expectCounts, expectLaw, expectMean } from "../../support/statistics.js";
import { expectClose, fromOneState } from "./handover.js";

const { E } = Math;
const DEPRESSION = { shutoff: "depression", drive: { kind: "constant", current: 1.02 } };

describe.each(ENGINES)("%s", (engine) => {
  const run = (params, rest = {}) =>
    simulate(
      { model: "burst", params, duration: 1000, seed: 1, record: { burstVoltages: "all" }, ...rest },
      { engine },
    );

  // Each group's voltage in jumps, and its level. The network has 500 neurons.
  test.each([
    ["1A and 1C", 275, 2.03, 0.5, [499, 1], [224, 1]],
    ["1B and 1A", 25, 2.03, 1, [24, 1], [499, 1]],
    ["2A, merged", 125, 4.03, 0.1, [499, 2], [499, 2]],
    ["2A and 2D", 275, 4.03, 0.5, [499, 2], [224, 2]],
    ["2B and 2D", 425, 4.03, 0.5, [574, 2], [74, 2]],
    ["2E and 2C", 25, 4.03, 1, [24, 2], [524, 2]],
  ])("ends two groups at the rows %s of Table 1", async (_rows, count, coupling, value, ...groups) => {
    const initial = { kind: "two-groups", count, value };
    const { bursts } = await run({ ...DEPRESSION, n: 500, coupling, initial, maxBursts: 1 });
    const [first, second] = groups.map(([jumps, level]) => (jumps * coupling) / 500 / E ** level);
    const expected = Array.from({ length: 500 }, (_, neuron) => (neuron < count ? first : second));
    expectClose(bursts.voltages, expected, 1e-12);
  });

  test.each([0, 0.5, 2.7, 2.75, 7.4, 7.5, 20.2, 1e6, 1e20])(
    "keeps the synchronous state at coupling %d, with its count of spikes and its period",
    async (coupling) => {
      const params = { ...DEPRESSION, n: 200, coupling, initial: { kind: "constant" }, maxBursts: 3 };
      const { bursts, spikes, summary } = await run(params);
      const input = (199 * coupling) / 200;
      const level = Math.max(1, Math.floor(Math.log(input)) + 1);
      const voltage = input * Math.exp(-level);
      expect(Array.from(bursts.sizes)).toEqual([200 * level, 200 * level, 200 * level]);
      expect(spikes.levels.at(-1)).toBe(level);
      expectClose(bursts.voltages, Array(600).fill(voltage), 1e-12);
      const period = Math.log((1.02 - voltage) / 0.02);
      expectClose(bursts.times, [Math.log(51), Math.log(51) + period, Math.log(51) + 2 * period], 1e-12);
      expect(summary.bursts).toMatchObject({ sdVoltageAfter: 0, pairCorrelation: null });
    },
  );

  test.each(["failure", "depression", "refractory"])(
    "bursts just when the burst test says so, under %s",
    async (shutoff) => {
      const outcomes = new Set();
      for (let seed = 1; seed <= 25; seed++) {
        const params = { n: 20, coupling: 1.2, shutoff, drive: { current: 1.7 } };
        const network = await createSimulation({ model: "burst", params, seed }, { engine });
        const start = network.voltages("E").sort().reverse();
        const kept = 0.7 / (1.7 - start[0]);
        const isBurst = start.every((voltage, rank) => 1.7 + (voltage - 1.7) * kept + rank * 0.06 >= 1 - 1e-9);
        const { cascades, bursts } = network.advance(1e-11 - Math.log(kept));
        expect([cascades.times.length, bursts.times.length]).toEqual([1, Number(isBurst)]);
        outcomes.add(isBurst);
      }
      expect(outcomes.size).toBe(2);
    },
  );

  test("fires after ten jumps of 0.1", async () => {
    const params = { n: 11, shutoff: "refractory", initial: { kind: "two-groups", count: 10, value: 1 } };
    const { cascades } = await run({ ...params, coupling: 1.1 * (1 - 1e-12), maxBursts: 1 });
    expect([...cascades.times, ...cascades.sizes]).toEqual([0, 11]);
  });

  const oneWave = { n: 31, coupling: 0.31, initial: { kind: "constant" }, redraw: true, maxBursts: 600 };

  test("leaves a binomial number of jumps after one wave of failures", async () => {
    const { bursts } = await run(oneWave, { duration: 1e4 });
    const observed = Array(31).fill(0);
    for (const voltage of bursts.voltages) observed[Math.round(voltage / 0.01)]++;
    const expected = [bursts.voltages.length * (1 - 1 / E) ** 30];
    for (let felt = 0; felt < 30; felt++) expected.push((expected[felt] * (30 - felt)) / (felt + 1) / (E - 1));
    expectCounts(observed, expected);
  });

  test("leaves a gamma number of jumps after one wave of random depression", async () => {
    const { bursts } = await run({ ...oneWave, shutoff: "random-depression" }, { duration: 1e4 });
    expectLaw(bursts.voltages, (voltage) => {
      const x = (voltage * E) / 0.01;
      let fewer = 0;
      for (let count = 0, term = Math.exp(-x); count < 30; term *= x / ++count) fewer += term;
      return 1 - fewer;
    });
  });

  test("gives shot noise its mean and variance, however long the run", async () => {
    const params = { n: 200, drive: { kind: "poisson", rate: 0.5, jump: 0.05 }, initial: { kind: "constant" } };
    const network = await createSimulation({ model: "burst", params, seed: 1 }, { engine });
    const voltages = Array.from({ length: 40 }, () => network.advance(15) && Array.from(network.voltages("E"))).flat();
    expectMean(voltages, 0.025);
    expectMean(
      voltages.map((voltage) => (voltage - 0.025) ** 2),
      0.000625,
    );
  });

  test("cuts a Gaussian start to [0, 1) by drawing again", async () => {
    const params = { n: 5000, initial: { kind: "gaussian", mean: 0, sd: 1 } };
    const voltages = (await createSimulation({ model: "burst", params, seed: 1 }, { engine })).voltages("E");
    expect(voltages.every((voltage) => voltage > 0 && voltage < 1)).toBe(true);
    const massBelowOne = 0.3413447460685429;
    expectMean(voltages, (1 - Math.exp(-0.5)) / Math.sqrt(2 * Math.PI) / massBelowOne);
  });
});

test("both engines follow one trajectory where no draw is made", () =>
  fc.assert(
    fc.asyncProperty(
      fc.oneof(fc.integer({ min: 2, max: 40 }), fc.integer({ min: 200, max: 700 })),
      fc.constantFrom(0, 1e-12, 0.013, 0.31, 0.97, 2.1, 9.3, 500),
      fc.constantFrom("depression", "refractory"),
      fc.constantFrom(1.001, 1.3, 80, 1e9),
      async (n, coupling, shutoff, current) => {
        const duration = 1.7 * Math.log(current / (current - 1));
        const [wasm, reference] = await fromOneState({
          model: "burst",
          params: { n, coupling, shutoff, drive: { current } },
          duration,
          schedule: [{ at: 0.6 * duration, set: { coupling: 0.7 * coupling } }],
        });
        expect(wasm.cascades.sizes).toEqual(reference.cascades.sizes);
        expectClose(wasm.cascades.times, reference.cascades.times, 1e-9 * duration);
        expectClose(wasm.voltages, reference.voltages, 1e-9);
      },
    ),
    { seed: 1, numRuns: 25 },
  ));

test("keeps its precision over a thousand cycles that never burst", async () => {
  const params = { n: 3, coupling: 0, drive: { current: 300 } };
  const period = Math.log(300 / 299);
  const [wasm, reference] = await fromOneState({ model: "burst", params, duration: 1000 * period });
  expect(wasm.summary.populations.E.spikes).toBe(3000);
  expectClose(wasm.voltages, reference.voltages, 1e-9);
  expectClose([wasm.summary.populations.E.isiMean], [period], 1e-13);
});
