import { logBetween } from "../../support/runs.js";
import { randomParams, smallParams } from "./network.fixture.js";

export { change, compared } from "./network.fixture.js";

export const small = { params: { ...smallParams, dt: 0.0005 }, duration: 0.4, warmup: 0.05 };

export function randomConfig(random) {
  return { params: { ...randomParams(random), dt: logBetween(random, 0.0003, 0.01) }, duration: 0.4 };
}
