import type { MarkovParams } from "./params.js";

/** What one neuron of the mean field receives: Poisson streams of drive, of E kicks and of I kicks. */
export interface Input {
  drive: number;
  rateE: number;
  /** The sizes of the kicks, at most the number of potentials. */
  rise: number;
  rateI: number;
  fall: number;
}

/** Times past this are scaled down, so that a neuron which all but never fires still has a distribution. */
const LARGE = 1e100;

/**
 * Writes to `times` the mean time that a neuron spends at each potential, from the lowest up, before so many spikes as
 * it returns. The levels are taken out one by one from the bottom, and the flow into each is passed on to where it
 * leads. Nothing is subtracted (Grassmann, Taksar and Heyman), so even a vanishing rate keeps its digits.
 */
export function solveWalk({ threshold, reversal }: MarkovParams, input: Input, times: Float64Array): number {
  const levels = threshold + reversal;
  const up = Math.floor(input.rise) + 1;
  const down = Math.floor(input.fall) + 1;
  // A level past the last stands for a spike.
  const rates = new Float64Array(levels * (up + down + 1));
  const at = (from: number, to: number): number => from * (up + down) + down + to;
  const addKick = (from: number, direction: number, size: number, rate: number): void => {
    const whole = Math.floor(size);
    rates[at(from, from + direction * whole)] += rate * (whole + 1 - size);
    rates[at(from, from + direction * (whole + 1))] += rate * (size - whole);
  };
  for (let level = 0; level < levels; level++) {
    rates[at(level, level + 1)] += input.drive;
    addKick(level, 1, input.rise, input.rateE);
    addKick(level, -1, (input.fall * level) / levels, input.rateI);
  }

  const start = new Float64Array(levels + up);
  start[reversal] = 1;
  const leaving = new Float64Array(levels);
  for (let level = 0; level < levels; level++) {
    for (let to = level + 1; to <= level + up; to++) leaving[level] += rates[at(level, to)];
    for (let to = level + 1; to <= level + up; to++) {
      const share = rates[at(level, to)] / leaving[level];
      start[to] += share * start[level];
      for (let from = level + 1; from <= level + down && from < levels; from++) {
        rates[at(from, to)] += share * rates[at(from, level)];
      }
    }
  }

  let spikes = 1;
  let highest = levels - 1;
  for (let level = highest; level >= 0; level--) {
    let arrivals = spikes * start[level];
    for (let from = level + 1; from <= level + down && from < levels; from++) {
      arrivals += times[from] * rates[at(from, level)];
    }
    times[level] = arrivals / leaving[level];
    if (times[level] < LARGE) continue;
    spikes /= times[level];
    for (let scaled = highest; scaled >= level; scaled--) times[scaled] /= times[level];
    while (times[highest] === 0) highest--;
  }
  return spikes;
}
