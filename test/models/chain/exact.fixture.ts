import { randomParams, smallParams } from "./network.fixture.js";

export { change, compared } from "./network.fixture.js";

/** The suite's change and its checkpoints fall inside windows. */
export const small = { params: smallParams, duration: 0.401, warmup: 0.05, record: { binWidth: 0.001 } };

export function randomConfig(random) {
  const schedule = [{ at: 0.2 * random.uniform(), set: { inputRate: 60 } }];
  return { params: randomParams(random), duration: 0.4, schedule };
}
