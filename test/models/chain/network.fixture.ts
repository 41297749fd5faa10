// What the fixtures of both network methods share.
import { between, logBetween, oneOf } from "../../support/runs.js";

export const smallParams = {
  n: 21,
  layers: 2,
  fractionExc: 0.4,
  fractionInh: 0.2,
  noise: 1,
  leak: 2,
  reset: 0.1,
  floor: -0.2,
};

export const change = { inputRate: 45, noise: 1.5, leak: 1, jExc: 2.4, jInh: -0.5 };

export const compared = [
  "populations.L1.rate",
  "populations.L0.rate",
  "populations.L2.rate",
  "populations.L1.isiCv",
  "populations.L2.isiCv",
  "populations.L2.skewness",
];

export function randomParams(random) {
  const n = 1 + random.below(24);
  const exc = 1 + random.below(n);
  const inh = random.below(n - exc + 1);
  const floor = oneOf(random, [0, between(random, -2, 1)]);
  const span = logBetween(random, 0.5, 2);
  const jExc = span * between(random, 1, 3);
  return {
    n,
    layers: 2,
    fractionExc: exc / n,
    fractionInh: inh / n,
    jExc,
    jInh: inh > 0 ? -jExc * between(random, 0, 0.8) : 0,
    leak: oneOf(random, [0, logBetween(random, 0.1, 15), logBetween(random, 0.1, 15)]),
    noise: oneOf(random, [0, logBetween(random, 0.1, 1), logBetween(random, 1, 8)]),
    inputRate: logBetween(random, 20, 80),
    floor,
    reset: floor + span * oneOf(random, [0, between(random, 0, 0.8)]),
    threshold: floor + span,
  };
}

export const uncoupled = { layers: 1, jExc: 0, jInh: 0, fractionExc: 0, fractionInh: 0, inputRate: 0 };

export function runTo(run, time) {
  while (!run.step(time));
  return run;
}

/** The distribution function of a voltage that gets no kicks, by the midpoint rule. */
export function restingLaw({ leak, noise, threshold, reset, floor }) {
  const k = (2 * leak) / noise ** 2;
  const cells = 20_000;
  const width = (threshold - floor) / cells;
  const below = [0];
  for (let cell = 0; cell < cells; cell++) {
    const v = floor + (cell + 0.5) * width;
    const gap = threshold - Math.max(v, reset);
    below.push(below[cell] + Math.exp(-k * v) * (k === 0 ? gap : -Math.expm1(-k * gap) / k));
  }
  return (voltage) => {
    const place = (voltage - floor) / width;
    const cell = Math.floor(place);
    return (below[cell] + (place - cell) * (below[cell + 1] - below[cell])) / below[cells];
  };
}
