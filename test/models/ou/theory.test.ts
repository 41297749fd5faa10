import { describe, expect, test } from "vitest";
import {
  ouMeanJump,
  ouPassageTimeDensity,
  ouPassageTimeMean,
  ouPassageTimeSurvival,
  ouSynchronousLimit,
} from "../../../src/index.js";

function integrate(f, from, to, pieces = 2000) {
  const width = (to - from) / pieces;
  let sum = 0;
  for (let piece = 0; piece < pieces; piece++) {
    const left = from + piece * width;
    sum += f(left) + 4 * f(left + width / 2) + f(left + width);
  }
  return (sum * width) / 6;
}

describe("the passage time", () => {
  // From 40-digit quadrature of the survival function.
  test.each([
    [{}, 1.475198802116, 0.44960688865421],
    [{ n: 1 }, 1.475198802116, 1.475198802116],
    [{ n: 1000000 }, 1.475198802116, 0.083262721596829],
    [{ noise: 0.001, decay: 3 }, 3.1791429114181, 2.7693370263641],
    [{ noise: 300, decay: 0.1, n: 2 }, 0.055950098664246, 0.00074305286557783],
  ])("has the known means at %j", (params, mean, limit) => {
    expect(ouPassageTimeMean(params) / mean).toBeCloseTo(1, 11);
    expect(ouSynchronousLimit(params) / limit).toBeCloseTo(1, 11);
  });

  test("has a density that adds up to its survival and its mean", () => {
    const params = { decay: 2, noise: 0.7, threshold: 1, reset: -1 };
    const density = (time) => ouPassageTimeDensity(params, time);
    for (const time of [0.3, 0.8, 2]) {
      expect(1 - integrate(density, 0, time, 500)).toBeCloseTo(ouPassageTimeSurvival(params, time), 9);
    }
    expect(integrate((time) => time * density(time), 0, 15)).toBeCloseTo(ouPassageTimeMean(params), 8);
  });

  test("keeps its limits as the noise or the decay vanishes", () => {
    const eulerGamma = 0.5772156649015329;
    expect(ouPassageTimeMean({ noise: 1e-12 })).toBeCloseTo(Math.log(6e12) + eulerGamma / 2, 10);
    const levy = (3 / (2 * Math.sqrt(2 * Math.PI))) * Math.exp(-9 / 8);
    expect(ouPassageTimeDensity({ decay: 1e-12 }, 1)).toBeCloseTo(levy, 10);
    expect(ouPassageTimeMean({ decay: 1e-12, noise: 1e6 }) / (3 * Math.sqrt(Math.PI))).toBeCloseTo(1, 10);
  });

  test.each([-1, 0, 5e-324, 1e-300, 1e3, 1e300, Infinity])("is a number at time %d", (time) => {
    for (const params of [{}, { decay: 1e-12, noise: 1e-12 }, { decay: 1e12, noise: 1e12 }]) {
      expect(ouPassageTimeDensity(params, time)).toBeGreaterThanOrEqual(0);
      expect(ouPassageTimeSurvival(params, time)).toBeLessThanOrEqual(1);
    }
  });
});

test("the mean jump is odd, vanishes at Q and tends to the mean interval", () => {
  const params = { coupling: -30, decay: 2 };
  expect(ouMeanJump(params, Math.log(10) / 2)).toBeCloseTo(0, 12);
  expect(ouMeanJump(params, 0.5)).toBeGreaterThan(0);
  expect(ouMeanJump(params, -0.5)).toBe(-ouMeanJump(params, 0.5));
  for (const far of [20, 360, Infinity]) expect(ouMeanJump(params, far)).toBeCloseTo(-ouPassageTimeMean(params), 12);
});

test("bad arguments are named", () => {
  expect(() => ouPassageTimeMean({ reset: 4 })).toThrow("params.reset is 4, but must be below the threshold, 4");
  expect(() => ouSynchronousLimit({ nois: 1 })).toThrow('Did you mean "noise"?');
  expect(() => ouPassageTimeDensity({}, NaN)).toThrow("time is NaN");
  expect(() => ouPassageTimeSurvival({})).toThrow("time is missing");
  expect(() => ouMeanJump({ coupling: 1 }, 1)).toThrow("params.coupling is 1");
});
