import { between, logBetween, oneOf } from "../../support/runs.js";

export const small = {
  params: { nE: 40, nI: 10, threshold: 4, leak: 0.8, pEtoE: 0.08, pEtoI: 0.15, pItoE: 0.2, shunt: 0.6 },
  duration: 10,
  warmup: 1,
};

export const change = { driveRate: 16, leak: 2, pEtoE: 0.1, jump: { kind: "exponential" } };

export const compared = [
  "populations.E.rate",
  "populations.I.rate",
  "populations.E.isiCv",
  "cascades.rate",
  "cascades.meanSize",
];

export function randomConfig(random) {
  const nE = 1 + random.below(60);
  const threshold = between(random, 0.5, 6);
  const chance = () => oneOf(random, [0, 1, random.uniform(), between(random, 0, 0.2), between(random, 0, 0.2)]);
  const mean = logBetween(random, 0.5, 2);
  const jump = oneOf(random, [
    { kind: "gamma", mean, variance: logBetween(random, 0.02, 6) },
    { kind: "constant", value: mean },
    { kind: "exponential", mean },
  ]);
  const params = {
    nE,
    nI: oneOf(random, [0, 1 + random.below(20), 1 + random.below(20)]),
    threshold,
    driveRate: logBetween(random, 8, 30),
    leak: oneOf(random, [0, between(random, 0, 2)]),
    pEtoE: chance(),
    pEtoI: chance(),
    pItoE: chance(),
    shunt: oneOf(random, [0, random.uniform(), random.uniform()]),
    jump,
    initial: oneOf(random, ["uniform", "zero"]),
  };
  return { params, duration: 12, warmup: oneOf(random, [0, 2]) };
}
