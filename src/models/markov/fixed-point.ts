// The pair of rates that reproduces itself. Only + - * / are used, so every JavaScript host gives the same bits.
import { SpikefallError } from "../../config/errors.js";

/** The rate of a neuron of this population, when E and I fire at these rates. */
export type Response = (population: number, rateE: number, rateI: number) => number;

const DAMPING = 0.1;
const DAMPED_STEPS = 400;
/** Relative mismatches: close enough to hand over, on its way to a solution, done, and too large for an answer. */
const CLOSE = 1e-4;
const SETTLING = 1e-2;
const EXACT = 1e-13;
const WRONG = 1e-7;
const HIGHEST_RATE = 1e20;
/** A mismatch below this is nothing, whatever the rate. */
const LEAST_RATE = 1e-90;
const MOST_REFINEMENTS = 200;

function mismatch(rate: number, response: number): number {
  return Math.abs(response - rate) / (Math.max(rate, response) + LEAST_RATE);
}

/** The Illinois form of false position, for an `excess` that changes sign between two rates. */
function refine(excess: (rate: number) => number, [older, olderExcess]: number[], [rate, found]: number[]): number {
  for (let step = 0; step < MOST_REFINEMENTS; step++) {
    if (Math.min(Math.abs(found), Math.abs(rate - older)) <= EXACT * rate) break;
    // Every few steps the bracket is halved, in case the function is too bent for chords.
    const weight = step % 6 === 5 ? 0.5 : found / (found - olderExcess);
    const next = weight * older + (step % 6 === 5 ? 0.5 : olderExcess / (olderExcess - found)) * rate;
    const nextExcess = excess(next);
    if (nextExcess > 0 === found > 0) olderExcess /= 2;
    else [older, olderExcess] = [rate, found];
    [rate, found] = [next, nextExcess];
  }
  return rate;
}

/** Follows `respond` up or down from `start`, in growing strides, to the first rate that it reproduces. */
function follow(respond: (rate: number) => number, start: number, firstStride: number): number {
  const excess = (rate: number): number => respond(rate) - rate;
  let [rate, found] = [start, excess(start)];
  for (let stride = firstStride * found; Math.abs(found) > EXACT * rate + LEAST_RATE; stride *= 2) {
    const next = Math.max(rate + stride, 0);
    if (!(next < HIGHEST_RATE)) {
      const message =
        "The mean field has no stationary state: excitation feeds itself, and the rates grow without bound. Set refractory above 0, or lower pEtoE or sEtoE.";
      throw new SpikefallError("runaway", message);
    }
    const nextExcess = excess(next);
    if (nextExcess > 0 !== found > 0) return refine(excess, [rate, found], [next, nextExcess]);
    [rate, found] = [next, nextExcess];
  }
  return rate;
}

/** Where damped iteration from silence leads, or silence again if it swings or runs away. */
function iterate(respond: Response): number[] {
  let rates = [0, 0];
  let distance = 1;
  for (let step = 0; step < DAMPED_STEPS && distance > CLOSE && rates[0] + rates[1] < HIGHEST_RATE; step++) {
    const responses = [respond(0, rates[0], rates[1]), respond(1, rates[0], rates[1])];
    // A rate that dies out never comes close to its response in relative terms, so the two are judged together.
    const change = Math.abs(responses[0] - rates[0]) + Math.abs(responses[1] - rates[1]);
    distance = change / (rates[0] + rates[1] + LEAST_RATE);
    rates = rates.map((rate, population) => rate + DAMPING * (responses[population] - rate));
  }
  return distance < SETTLING ? rates : [0, 0];
}

/** Given the E rate there is just one I rate, as I only holds itself back. That leaves an equation in one unknown. */
export function selfConsistentRates(respond: Response): number[] {
  const [nearE, nearI] = iterate(respond);
  const rateIFor = (rateE: number): number => follow((rateI) => respond(1, rateE, rateI), nearI, 1);
  const rateE = follow((rate) => respond(0, rate, rateIFor(rate)), nearE, DAMPING);
  const rates = [rateE, rateIFor(rateE)];
  const responses = [0, 1].map((population) => respond(population, rates[0], rates[1]));
  if (rates.every((rate, at) => mismatch(rate, responses[at]) <= WRONG || rate + responses[at] < 1e-60))
    return responses;
  const message = `The mean field's rates did not converge: E and I at ${rates.join(" and ")} Hz give ${responses.join(" and ")} Hz. The method "exact" can treat these params.`;
  throw new SpikefallError("solver-failed", message);
}
