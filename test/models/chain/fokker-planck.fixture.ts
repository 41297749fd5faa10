import { between, logBetween, oneOf } from "../../support/runs.js";
import { randomChain } from "./mean-field-configs.js";

export const small = {
  params: { n: 100, layers: 2, bins: 31, dt: 0.0007, reset: 0.25, floor: -0.1, inputRate: 30 },
  duration: 0.35,
  warmup: 0.05,
  record: { densityInterval: 0.1, binWidth: 0.005 },
};

export const change = { inputRate: 12, noise: 0.8, jInh: -0.5, rescaleNoise: false };

export const compared = ["populations.L2.rate", "populations.L1.rate", "populations.L2.skewness"];

export const rtol = 1e-7;

export function randomConfig(random) {
  const chain = randomChain(random);
  const reset = chain.floor + oneOf(random, [0, random.uniform(), 0.999]) * (chain.threshold - chain.floor);
  const grid = { bins: Math.round(logBetween(random, 2, 300)), dt: logBetween(random, 2e-4, 5e-3) };
  return { params: { ...chain, ...grid, reset, leak: between(random, 0, 3) }, duration: 0.2 };
}
