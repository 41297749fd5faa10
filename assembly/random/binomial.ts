import { logFactorialRatio } from "../math/factorial";
import { exponential } from "./exponential";
import { uniform } from "./uniform";

/** Steps from one success to the next, which suits a small mean. */
function binomialBySkipping(trials: f64, chance: f64): f64 {
  const missScale = -1 / Math.log1p(-chance);
  let count: f64 = 0;
  for (let at = floor(exponential() * missScale); at < trials; at += 1 + floor(exponential() * missScale)) count += 1;
  return count;
}

/** Hormann's transformed rejection (BTRS), for a mean of 10 or more and a chance of at most a half. */
function binomialByRejection(trials: f64, chance: f64): f64 {
  const sd = Math.sqrt(trials * chance * (1 - chance));
  const b = 1.15 + 2.53 * sd;
  const a = -0.0873 + 0.0248 * b + 0.01 * chance;
  let count: f64 = 0;
  while (true) {
    const offset = uniform() - 0.5;
    const height = uniform();
    const margin = 0.5 - abs(offset);
    count = floor(((2 * a) / margin + b) * offset + trials * chance + 0.5);
    if (count < 0 || count > trials) continue;
    if (margin >= 0.07 && height <= 0.92 - 4.2 / b) break;
    const hat = (height * (2.83 + 5.1 / b) * sd) / (a / (margin * margin) + b);
    const mode = floor((trials + 1) * chance);
    const logWays = logFactorialRatio(mode, count) + logFactorialRatio(trials - mode, trials - count);
    if (Math.log(hat) <= logWays + (count - mode) * Math.log(chance / (1 - chance))) break;
  }
  return count;
}

/** The successes among any whole number of trials, for any chance from 0 to 1. Counts are f64 so that they may pass 2^31. */
export function binomial(trials: f64, chance: f64): f64 {
  const rarer = min(chance, 1 - chance);
  let count: f64 = 0;
  if (trials * rarer >= 10) count = binomialByRejection(trials, rarer);
  else if (trials * rarer > 0) count = binomialBySkipping(trials, rarer);
  return chance > 0.5 ? trials - count : count;
}

const TRIES: i32 = 8;
/** A share of the whole that no 53-bit draw can reach. */
const NEGLIGIBLE: f64 = 1e-20;

/** A binomial count, given that it is at most `most`, however unlikely that is. The chance is below 1. */
export function binomialAtMost(trials: f64, chance: f64, most: f64): f64 {
  // Each way gives the conditional law. The first is quick if the bound lies above the mean, the second if below.
  for (let tried = 0; tried < TRIES || most > trials * chance; tried++) {
    const count = binomial(trials, chance);
    if (count <= most) return count;
  }
  // Going down from the bound, each count takes over with its share of the weight seen so far.
  const odds = chance / (1 - chance);
  let chosen = most;
  let weight: f64 = 1;
  let total: f64 = 1;
  for (let count = most; count > 0 && weight > NEGLIGIBLE; count -= 1) {
    weight *= count / ((trials - count + 1) * odds);
    total += weight;
    if (uniform() * total < weight) chosen = count - 1;
  }
  return chosen;
}
