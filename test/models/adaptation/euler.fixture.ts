import { between, logBetween, oneOf } from "../../support/runs.js";

export const small = { params: { n: 11, tauAdaptation: 4, dt: 0.02, eventGap: 1 }, duration: 60, warmup: 5 };

export const change = { current: 1.25, coupling: 1, adaptationSource: "others", tauDecay: 0.25 };

export const compared = ["populations.E.rate", "populations.E.isiCv", "bursts.rate", "bursts.meanLength"];

export function randomConfig(random) {
  const params = {
    n: 2 + random.below(30),
    current: between(random, 1.02, 1.6),
    coupling: between(random, 0, 1.3),
    adaptationStrength: between(random, 0, 2),
    adaptationSource: oneOf(random, ["self", "others"]),
    tauMembrane: logBetween(random, 0.5, 2),
    tauAdaptation: logBetween(random, 1, 15),
    tauDecay: logBetween(random, 0.05, 1),
    tauRise: logBetween(random, 0.05, 1),
    dt: logBetween(random, 0.01, 0.045),
    eventGap: logBetween(random, 0.2, 3),
  };
  return { params, duration: 80, warmup: oneOf(random, [0, 10]) };
}
