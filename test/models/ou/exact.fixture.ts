import { oneOf } from "../../support/runs.js";
import { randomParams } from "./random-params.js";

export { compared } from "./random-params.js";

export const small = { params: { n: 7, coupling: 0.3, initialOffset: 1 }, duration: 9, warmup: 1 };

export const change = { coupling: -0.4, decay: 1.5, noise: 3, threshold: 3 };

export function randomConfig(random) {
  const params = randomParams(random, 40);
  const sampler = params.coupling > 0 ? "gap" : oneOf(random, ["gap", "time-to-fire"]);
  return { params: { ...params, sampler }, duration: 40 / params.decay, warmup: oneOf(random, [0, 5 / params.decay]) };
}
