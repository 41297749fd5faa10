import { between, oneOf } from "../../support/runs.js";
import * as exact from "./exact.fixture.js";

export const small = { ...exact.small, params: { ...exact.small.params, bins: 21 }, duration: 2 };

export const { change } = exact;

export const compared = ["populations.E.rate", "populations.I.rate", "cascades.rate", "cascades.meanSize", "events"];

export const rtol = 1e-9;

export function randomConfig(random) {
  const { threshold, driveRate, leak, pEtoE, pEtoI, pItoE, shunt, jump, nI } = exact.randomConfig(random).params;
  const params = {
    ...{ threshold, driveRate, leak, pEtoE, pEtoI, pItoE, shunt, jump, nI },
    nE: 2 + random.below(100),
    bins: 2 + random.below(70),
    initial: oneOf(random, ["uniform", "zero", "asynchronous"]),
  };
  return { params, duration: between(random, 2, 3), warmup: oneOf(random, [0, 0.5]) };
}
