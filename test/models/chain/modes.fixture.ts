import { oneOf } from "../../support/runs.js";
import { randomChain } from "./mean-field-configs.js";

// Weak drift keeps xi near 0, on both sides, so that each resumed run builds only a short table.
export const small = {
  params: { n: 20, layers: 2, modes: 2, dt: 0.002, finiteSize: true, inputRate: 30, noise: 2, jInh: -1.5 },
  duration: 0.3,
  warmup: 0.05,
  record: { densityInterval: 0.1, binWidth: 0.005 },
};

export const change = { inputRate: 12, leak: 0.2, countNoise: "gaussian" };

export const compared = ["populations.L2.rate", "populations.L0.rate", "populations.L2.skewness"];

export function randomConfig(random) {
  const chain = randomChain(random);
  // Without rescaling, a small layer keeps xi low, and so the table that each run builds is short.
  const noise = { finiteSize: true, countNoise: oneOf(random, ["poisson", "gaussian"]), rescaleNoise: false };
  return {
    params: { ...chain, ...noise, n: 20 + random.below(40), modes: oneOf(random, [2, 4]), dt: 0.002 },
    duration: 0.5,
  };
}
