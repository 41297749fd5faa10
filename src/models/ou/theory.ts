import { invalid } from "../../config/errors.js";
import { type Inputs, resolveFields } from "../../config/fields.js";
import { checkReset, params as fields, type OuParams } from "./params.js";
import { meanOfFirstPassage, type Passage, passageDensity, passageSurvival } from "./passage.js";

type Given = Inputs<typeof fields>;

function fromReset(given: Given | undefined): OuParams & Passage {
  const params = resolveFields(fields, given, "params");
  checkReset(params);
  return { ...params, gap: params.threshold - params.reset };
}

function checked(name: string, value: number): number {
  if (typeof value !== "number" || Number.isNaN(value)) throw invalid(name, value, "a number", "invalid-argument");
  return value;
}

/** The density at `time` of an uncoupled neuron's inter-spike interval. */
export function ouPassageTimeDensity(params: Given, time: number): number {
  return passageDensity(fromReset(params), checked("time", time));
}

/** The chance that an uncoupled neuron's interval is longer than `time`. */
export function ouPassageTimeSurvival(params: Given, time: number): number {
  return passageSurvival(fromReset(params), checked("time", time));
}

/** The mean interval of an uncoupled neuron. */
export function ouPassageTimeMean(params?: Given): number {
  return meanOfFirstPassage(fromReset(params));
}

/** The mean interval as the coupling grows without bound, when the first of the n neurons to fire fires them all. */
export function ouSynchronousLimit(params?: Given): number {
  const passage = fromReset(params);
  return meanOfFirstPassage(passage, passage.n);
}

/**
 * The mean next change of a pair's jump chain from the value `difference`, under the memory "all-spikes" and a
 * coupling of at most 0. It is odd in `difference`.
 */
export function ouMeanJump(params: Given, difference: number): number {
  const passage = fromReset(params);
  const { coupling, decay } = passage;
  if (coupling > 0) throw invalid("params.coupling", coupling, "at most 0 for the mean jump", "unsupported");
  const kickLeft = -coupling * Math.exp(-decay * Math.abs(checked("difference", difference)));
  const delay = meanOfFirstPassage({ ...passage, gap: kickLeft });
  return Math.sign(difference) * (delay - meanOfFirstPassage(passage)) + 0;
}
