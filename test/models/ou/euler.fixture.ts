import { logBetween, oneOf } from "../../support/runs.js";
import { randomParams } from "./random-params.js";

export { compared } from "./random-params.js";

// Large enough for the kernel to order its slots, which the small network of `exact` is not.
export const small = { params: { n: 41, coupling: 0.05, initialOffset: 1, dt: 0.02 }, duration: 9, warmup: 1 };

export const change = { coupling: -0.2, decay: 1.5, noise: 3, threshold: 3, bridge: false };

export function randomConfig(random) {
  const params = randomParams(random, 70);
  const dt = logBetween(random, 0.01, 0.3) / params.decay;
  const bridge = oneOf(random, [true, false]);
  return {
    params: { ...params, dt, bridge },
    duration: 30 / params.decay,
    warmup: oneOf(random, [0, 5 / params.decay]),
  };
}
