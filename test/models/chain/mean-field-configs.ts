import { between, logBetween, oneOf } from "../../support/runs.js";

/** Parameters that both mean fields can treat: inhibition never wins, and xi at rest is above -8. */
export function randomChain(random) {
  const floor = oneOf(random, [0, between(random, -2, 2)]);
  const span = logBetween(random, 0.5, 2);
  const noise = logBetween(random, 0.3, 3);
  const jExc = between(random, 0.5, 3);
  return {
    n: 20 + random.below(500),
    layers: 2,
    floor,
    reset: floor,
    threshold: floor + span,
    noise,
    leak: oneOf(random, [0, between(random, 0, Math.min(3, (8 * noise * noise) / span))]),
    jExc,
    jInh: oneOf(random, [0, -jExc, -jExc * random.uniform(), -jExc * random.uniform()]),
    inputRate: logBetween(random, 2, 80),
    rescaleNoise: random.chance(0.5),
  };
}
