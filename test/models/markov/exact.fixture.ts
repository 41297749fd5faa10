import { between, logBetween, oneOf } from "../../support/runs.js";

export const small = {
  params: {
    nE: 12,
    nI: 6,
    threshold: 10,
    reversal: 6,
    driveRateE: 500,
    driveRateI: 300,
    pEtoE: 0.4,
    sEtoE: 1.5,
    sEtoI: 1.2,
    sItoE: 3.3,
    sItoI: 1.7,
    refractory: 0.006,
    tauEtoE: 0.01,
    tauItoE: 0.02,
  },
  duration: 1,
  warmup: 0.1,
};

export const change = { driveRateE: 800, refractory: 0.003, pItoE: 0.3, sEtoI: 2.5, tauEtoE: 0.003 };

export const compared = [
  "populations.E.rate",
  "populations.I.rate",
  "populations.E.isiCv",
  "populations.I.isiCv",
  "populations.E.fano",
  "events",
];

export function randomParams(random) {
  const threshold = 1 + random.below(20);
  const params = {
    nE: 1 + random.below(20),
    nI: oneOf(random, [0, 1 + random.below(10), 1 + random.below(10), 1 + random.below(10)]),
    threshold,
    reversal: oneOf(random, [0, random.below(20), random.below(20)]),
    driveRateE: threshold * logBetween(random, 20, 80),
    driveRateI: oneOf(random, [0, threshold * logBetween(random, 10, 80), threshold * 40]),
    refractory: oneOf(random, [0, logBetween(random, 0.002, 0.02), logBetween(random, 0.002, 0.02)]),
  };
  for (const pathway of ["EtoE", "EtoI", "ItoE", "ItoI"]) {
    params[`p${pathway}`] = oneOf(random, [0, 1, random.uniform(), random.uniform(), between(random, 0, 0.2)]);
    params[`s${pathway}`] = threshold * logBetween(random, 0.02, pathway[0] === "E" ? 1.2 : 4);
    params[`tau${pathway}`] = logBetween(random, 1e-5, 0.02);
  }
  // With no refractory time, excitation that feeds itself has no bound.
  if (params.refractory === 0) params.sEtoE = Math.min(params.sEtoE, (0.6 * threshold) / params.nE);
  return params;
}

export function randomConfig(random) {
  return { params: randomParams(random), duration: 0.6, warmup: oneOf(random, [0, 0.1]) };
}
