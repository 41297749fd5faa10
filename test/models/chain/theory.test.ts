import { describe, expect, test } from "vitest";
import { chainStationary } from "../../../src/index.js";
import { expectWithin } from "../../support/statistics.js";

/** One layer that no input reaches. */
const alone = (params) => chainStationary({ layers: 1, jExc: 0, jInh: 0, ...params }).L1;
/** One layer with this drift, and next to no variance from its input. */
const drifting = (drift, params) =>
  alone({
    n: 1e9,
    fractionExc: 1,
    fractionInh: 0,
    jExc: 1e-10,
    inputRate: 1e10 * Math.max(drift, 0),
    leak: Math.max(-drift, 0),
    ...params,
  });
const expectNear = (found, due, rtol) => expectWithin(found, due, rtol * Math.abs(due));

/** The first two moments of the passage from the reset, by integrating their backward equations on a fine grid. */
function byQuadrature(drift, variance, reset) {
  const cells = 20_000;
  const h = 1 / cells;
  const decay = Math.exp((-2 * drift * h) / variance);
  const solve = (load) => {
    const slopes = [0];
    for (let i = 0; i < cells; i++) slopes.push(slopes[i] * decay + (h * (load(i) * decay + load(i + 1))) / variance);
    const values = new Float64Array(cells + 1);
    for (let i = cells - 1; i >= 0; i--) values[i] = values[i + 1] + (h * (slopes[i] + slopes[i + 1])) / 2;
    return values;
  };
  const first = solve(() => 1);
  const [mean, square] = [first, solve((i) => 2 * first[i])].map((moment) => moment[Math.round(reset * cells)]);
  return { rate: 1 / mean, isiCv: Math.sqrt(square - mean * mean) / mean };
}

describe("chainStationary", () => {
  test("gives the rates of Fig. 3, with and without rescaling", () => {
    const rates = (params) => ["L0", "L1", "L5", "L10"].map((name) => chainStationary(params)[name].rate.toFixed(3));
    expect(rates()).toEqual(["15.000", "16.210", "17.688", "19.716"]);
    expect(rates({ rescaleNoise: false })).toEqual(["15.000", "16.210", "22.425", "34.529"]);
  });

  test.each([-4, -0.51, -0.49, -0.01, 0.02, 0.49, 0.51, 6])("agrees with quadrature at a drift of %d", (drift) => {
    for (const reset of [0, 0.3, 0.95]) {
      const [found, due] = [drifting(drift, { noise: 1, reset }), byQuadrature(drift, 1, reset)];
      expectNear(found.rate, due.rate, 1e-6);
      expectNear(found.isiCv, due.isiCv, 1e-6);
    }
  });

  test.each([0, 1e-300, 1e-14, -1e-14])("is that of Brownian motion at a drift of %d", (drift) => {
    const { rate, isiCv } = drifting(drift, { noise: 3 });
    expectNear(rate, 9, 1e-13);
    expectNear(isiCv, Math.sqrt(2 / 3), 1e-13);
  });

  test("tends to a clock as the noise vanishes under an upward drift", () => {
    for (const noise of [1e-4, 1e-8, 1e-200, 0]) {
      const { rate, isiCv } = drifting(2, { noise, reset: 0.5 });
      expectNear(rate, 4, 1e-12);
      expectNear(isiCv, Math.sqrt(noise * noise + 2e-19), 1e-7);
    }
  });

  test("tends to rare Poisson escapes as the noise vanishes under a leak", () => {
    expectNear(alone({ leak: 2, noise: 0.1 }).rate, 800 * Math.exp(-400), 1e-11);
    for (const noise of [0.1, 1e-3, 1e-12, 1e-100]) expectNear(alone({ leak: 2, noise }).isiCv, 1, 1e-13);
    expect(alone({ noise: 0 })).toEqual({ rate: 0, isiCv: null });
    expect(chainStationary({ noise: 0, inputRate: 0 }).L10).toEqual({ rate: 0, isiCv: null });
  });

  test("keeps its digits for a reset just below the threshold", () => {
    const gap = 2 ** -29;
    expectNear(alone({ leak: 0, noise: 1, reset: 1 - gap }).rate, 1 / (gap * (2 - gap)), 1e-13);
    expectNear(alone({ leak: 1, noise: 1, reset: 1 - gap }).rate, 1 / (gap * Math.expm1(2)), 1e-8);
  });

  test("refuses bad parameters, and rates that overflow", () => {
    expect(() => chainStationary({ nois: 1 })).toThrow(/Did you mean "noise"/);
    expect(() => chainStationary({ reset: 2 })).toThrow(/params.threshold/);
    expect(() => chainStationary({ jExc: 1e6, layers: 200 })).toThrow(/overflows in L\d+/);
  });
});
