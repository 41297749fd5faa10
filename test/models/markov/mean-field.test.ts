import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../../src/config/types.js";
import { createSimulation, markovUncoupledRate, simulate } from "../../../src/index.js";
import { logBetween, oneOf, seededRandom, statisticsOver } from "../../support/runs.js";
import { expectMean, expectWithin } from "../../support/statistics.js";
import { randomParams } from "./exact.fixture.js";

const meanField = (params, rest = {}) => ({ model: "markov", method: "mean-field", params, duration: 0.1, ...rest });
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe.each(ENGINES)("markov/mean-field on %s", (engine) => {
  const ratesOf = async (params) => {
    const { E, I } = (await simulate(meanField(params), { engine })).summary.populations;
    return [E.rate, I.rate];
  };

  test("uncoupled, it has the closed form's rate, and is even from 0 to the threshold", async () => {
    const params = { pEtoE: 0, pEtoI: 0, pItoE: 0, pItoI: 0, driveRateI: 3000 };
    const field = await createSimulation(meanField(params), { engine });
    field.advance(0.00037);
    for (const name of ["E", "I"]) {
      const rate = markovUncoupledRate(params, name);
      expect(field.summary().populations[name].rate).toBeCloseTo(rate, 10);
      for (const [level, share] of field.voltageDensity(name).values.entries())
        expect(share).toBeCloseTo(level < 66 ? 0 : (1 - rate * 0.0025) / 100, 12);
    }
  });

  test("a change makes it jump to the new solution", async () => {
    const schedule = [{ at: 0.0405, set: { driveRateE: 3000, sItoE: 20 } }];
    const { summary, activity } = await simulate(meanField({}, { schedule }), { engine });
    const [[before], [after]] = [await ratesOf({}), await ratesOf(schedule[0].set)];
    expect(summary.populations.E.rate).toBeCloseTo(0.405 * before + 0.595 * after, 9);
    for (const [bin, rate] of [before, (before + after) / 2, after].entries())
      expect(activity.rates.E[39 + bin]).toBeCloseTo(rate, 9);
  });

  test("it is solved over a wide range, and the potentials and the refractory make up all neurons", async () => {
    const property = fc.asyncProperty(fc.nat(), async (seed) => {
      const random = seededRandom(seed);
      const size = () => Math.ceil(logBetween(random, 1, 1e7));
      const refractory = logBetween(random, 1e-5, 0.1);
      const params = { ...randomParams(random), nE: size(), nI: size(), refractory };
      params.driveRateE *= oneOf(random, [0, 1, 1, 1e-6, 1e4]);
      const field = await createSimulation(meanField(params), { engine });
      field.advance(0.001);
      for (const name of ["E", "I"]) {
        const resting = field.summary().populations[name].rate * refractory;
        expectWithin(sum(field.voltageDensity(name).values) + resting, 1, 1e-9, JSON.stringify(params));
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 40, endOnFailure: true });
  });

  test("a neuron that is all but never let fire sits at the reversal", async () => {
    const params = { nI: 1e6, pItoI: 0, pEtoI: 0, driveRateE: 1 };
    const field = await createSimulation(meanField(params), { engine });
    field.advance(0.001);
    expect(field.summary().populations.E.rate).toBe(0);
    expect(field.voltageDensity("E").values[0]).toBeCloseTo(1, 5);
  });

  test("of two solutions it takes the one reached from silence", async () => {
    expect(await ratesOf({ driveRateE: 0, driveRateI: 0, sEtoE: 50 })).toEqual([0, 0]);
    expect((await ratesOf({ driveRateE: 1, driveRateI: 0, nI: 0, sEtoE: 50 }))[0]).toBeGreaterThan(300);
  });

  test("excitation with no bound is an error, which in mid-run keeps what was recorded", async () => {
    const wild = { refractory: 0, sEtoE: 50, pItoE: 0 };
    await expect(ratesOf(wild)).rejects.toMatchObject({ code: "runaway" });
    const error = await simulate(meanField({}, { schedule: [{ at: 0.05, set: wild }] }), { engine }).catch((e) => e);
    expect(error.code).toBe("runaway");
    expect(error.partial.summary.populations.E.rate).toBeCloseTo(24.4269, 3);
  });
});

test("a network whose kicks are slow and sparse has the mean field's rates", async () => {
  const lattice = { threshold: 8, reversal: 3, driveRateE: 400, driveRateI: 300, sEtoE: 1.4, sEtoI: 0.7, sItoE: 3.3 };
  const sparse = { nE: 1500, nI: 500, pEtoE: 0.002, pEtoI: 0.004, pItoE: 0.01, pItoI: 0.004 };
  const slow = { tauEtoE: 0.05, tauEtoI: 0.05, tauItoE: 0.05, tauItoI: 0.05 };
  const config = { model: "markov", params: { ...lattice, ...sparse, ...slow }, duration: 1.2, warmup: 0.7 };
  const found = await statisticsOver(config, "wasm", 8);
  const { populations } = (await simulate({ ...config, method: "mean-field" })).summary;
  for (const name of ["E", "I"]) expectMean(found[`populations.${name}.rate`], populations[name].rate, name);
});

test("a lattice that is too fine is refused, with the method that can treat it", async () => {
  await expect(simulate(meanField({ threshold: 1e6 }))).rejects.toMatchObject({
    code: "unsupported",
    message: expect.stringContaining('"exact"'),
  });
});
