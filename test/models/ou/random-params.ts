import { between, logBetween, oneOf } from "../../support/runs.js";

export const compared = [
  "populations.all.rate",
  "populations.all.isiCv",
  "cascades.meanSize",
  "silences.mean",
  "lifetimes.mean",
];

/** From strong inhibition through the critical coupling to full synchrony. */
export function randomParams(random, largest) {
  const n = 1 + random.below(largest);
  const decay = logBetween(random, 0.2, 5);
  const threshold = between(random, -1, 5);
  const gap = logBetween(random, 0.5, 5);
  const couplings = [-gap * logBetween(random, 0.02, 3), (gap / n) * logBetween(random, 0.2, 3)];
  return {
    n,
    decay,
    noise: gap * Math.sqrt(decay) * logBetween(random, 0.1, 1.5),
    threshold,
    reset: threshold - gap,
    initialOffset: oneOf(random, [0, gap * between(random, -2, 0.9)]),
    coupling: oneOf(random, couplings),
    memory: oneOf(random, ["last-spike", "all-spikes"]),
  };
}
