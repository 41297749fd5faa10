import { expect } from "vitest";

/** Every statistical test allows this many standard errors: a false alarm once in 150,000. */
export const SIGMAS = 4.5;

export function mean(values) {
  let sum = 0;
  for (const value of values) sum += value;
  return sum / values.length;
}

export function variance(values) {
  const centre = mean(values);
  let sum = 0;
  for (const value of values) sum += (value - centre) ** 2;
  return sum / (values.length - 1);
}

export function expectWithin(found, expected, tolerance, label = "") {
  expect(Math.abs(found - expected), `${label}: found ${found}, expected ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** Student's quantile with the same tail as SIGMAS, by the Cornish-Fisher series. */
export function studentLimit(degrees) {
  const z = SIGMAS;
  const terms = [
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
  ];
  return terms.reduce((sum, term, order) => sum + term / degrees ** (order + 1), z);
}

/** Independent samples have this mean, within their own noise. */
export function expectMean(samples, expected, label = "") {
  const error = Math.sqrt(variance(samples) / samples.length);
  expectWithin(mean(samples), expected, studentLimit(samples.length - 1) * error + 1e-9 * Math.abs(expected), label);
}

/** A statistic that is 0 in theory, such as the CV of a periodic train, comes out as rounding of about this size. */
const ROUNDED_ZERO = 1e-14;

/** Two sets of equally many independent samples have one mean. */
export function expectSameMean(first, second, label = "") {
  const error = Math.sqrt(variance(first) / first.length + variance(second) / second.length);
  const limit = studentLimit(first.length + second.length - 2);
  expectWithin(mean(first), mean(second), limit * error + 1e-9 * Math.abs(mean(second)) + ROUNDED_ZERO, label);
}

/** Pearson's test. Neighbouring cells are pooled until each expects 20. */
export function expectCounts(observed, expected, label = "") {
  const cells = [{ seen: 0, due: 0 }];
  for (let index = 0; index < expected.length; index++) {
    if (cells.at(-1).due >= 20) cells.push({ seen: 0, due: 0 });
    cells.at(-1).seen += observed[index] ?? 0;
    cells.at(-1).due += expected[index];
  }
  if (cells.at(-1).due < 20) {
    const { seen, due } = cells.pop();
    cells.at(-1).seen += seen;
    cells.at(-1).due += due;
  }
  const degrees = cells.length - 1;
  expect(degrees, `${label}: too few samples`).toBeGreaterThan(0);
  const chiSquare = cells.reduce((sum, { seen, due }) => sum + (seen - due) ** 2 / due, 0);
  // Wilson and Hilferty's approximation to the quantile.
  const limit = degrees * (1 - 2 / (9 * degrees) + SIGMAS * Math.sqrt(2 / (9 * degrees))) ** 3;
  expect(chiSquare, `${label}: chi-square with ${degrees} degrees of freedom`).toBeLessThan(limit);
}

const TAILS = [1e-5, 1e-4, 1e-3, 3e-3];
const QUANTILE_EDGES = [
  ...TAILS,
  ...Array.from({ length: 99 }, (_, k) => (k + 1) / 100),
  ...TAILS.map((p) => 1 - p).reverse(),
  1,
];

/** Samples follow a continuous law, with finer cells in its tails. */
export function expectLaw(samples, distributionFunction, label = "") {
  const observed = QUANTILE_EDGES.map(() => 0);
  for (const sample of samples) {
    const p = distributionFunction(sample);
    let cell = Math.max(Math.floor(p * 100) - 1, 0);
    while (QUANTILE_EDGES[cell] < p) cell++;
    observed[cell]++;
  }
  expectCounts(
    observed,
    QUANTILE_EDGES.map((edge, cell) => samples.length * (edge - (QUANTILE_EDGES[cell - 1] ?? 0))),
    label,
  );
}
