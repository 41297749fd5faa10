// One neuron's random walk under Poisson kicks, by banded elimination. src/models/markov/walk.ts has the plain form.
import { allocateArray, get, put, tryAllocate } from "../../memory";
import { reserveNote } from "../../record/output";

export * from "../../host";
export { emitFlux } from "../../record/output";

const LARGE: f64 = 1e100;

/** Room for the host's few numbers, so that the kernel's image holds the whole state. */
export const ledgerAddress: usize = memory.data(8 * 8, 8);

let levels: i32 = 0;
let restLevel: i32 = 0;
let occupations: usize = 0;
/** The rates from each level to the `down` below it and the `up` above it, with a spare zero, and the start's after them. */
let band: usize = 0;
let bandBytes: u64 = 0;
let up: i32 = 0;
let down: i32 = 0;

export function init(threshold: i32, reversal: i32): void {
  levels = threshold + reversal;
  restLevel = reversal;
  occupations = allocateArray<f64>(2 * levels);
}

export function occupationAddress(population: i32): usize {
  return occupations + (usize(population * levels) << 3);
}

// @inline
function rateAt(from: i32, to: i32): usize {
  return band + (usize(from * (up + down + 2) + down + to - from) << 3);
}

// @inline
function startAt(level: i32): usize {
  return rateAt(levels, levels + level);
}

// @inline
function addRate(from: i32, to: i32, rate: f64): void {
  store<f64>(rateAt(from, to), load<f64>(rateAt(from, to)) + rate);
}

/** Makes room for kicks of these sizes, or says that there is none. */
export function clearBand(rise: f64, fall: f64): bool {
  up = i32(rise) + 1;
  down = i32(fall) + 1;
  const bytes = u64(levels + 1) * u64(up + down + 3) * 8;
  if (bytes > bandBytes) {
    const larger = tryAllocate(2 * bytes);
    if (larger === 0) return false;
    band = larger;
    bandBytes = 2 * bytes;
  }
  memory.fill(band, 0, usize(bytes));
  return true;
}

function fillRates(drive: f64, rateE: f64, rise: f64, rateI: f64, fall: f64): void {
  const longer = rateE * (rise - floor(rise));
  for (let level = 0; level < levels; level++) {
    addRate(level, level + 1, drive);
    addRate(level, level + up - 1, rateE - longer);
    addRate(level, level + up, longer);
    const drop = (fall * f64(level)) / f64(levels);
    const deeper = rateI * (drop - floor(drop));
    addRate(level, level - i32(drop), rateI - deeper);
    addRate(level, level - i32(drop) - 1, deeper);
  }
  store<f64>(startAt(restLevel), 1);
}

/** Sends a flow into a level on to where that level's own rates lead. */
// @inline
function passOn(share: f64, exits: usize, out: usize, bytes: usize): void {
  const shares = f64x2.splat(share);
  for (let offset: usize = 0; offset < bytes; offset += 16) {
    v128.store(out + offset, f64x2.add(v128.load(out + offset), f64x2.mul(shares, v128.load(exits + offset))));
  }
}

/** Leaves each level's total rate upward in place of its rate to itself. */
function eliminate(): void {
  const bytes = usize(up) << 3;
  for (let level = 0; level < levels; level++) {
    const exits = rateAt(level, level + 1);
    let leaving: f64 = 0;
    for (let step = 0; step < up; step++) leaving += get<f64>(exits, step);
    store<f64>(rateAt(level, level), leaving);
    const stay = 1 / leaving;
    passOn(load<f64>(startAt(level)) * stay, exits, startAt(level + 1), bytes);
    for (let from = min(level + down, levels - 1); from > level; from--) {
      const inflow = load<f64>(rateAt(from, level));
      if (inflow > 0) passOn(inflow * stay, exits, rateAt(from, level + 1), bytes);
    }
  }
}

/** After `clearBand`. Writes the mean time at each level before so many spikes as it returns. */
export function solve(population: i32, drive: f64, rateE: f64, rise: f64, rateI: f64, fall: f64): f64 {
  fillRates(drive, rateE, rise, rateI, fall);
  eliminate();
  const times = occupationAddress(population);
  let spikes: f64 = 1;
  for (let level = levels - 1, top = level; level >= 0; level--) {
    let inflow = spikes * load<f64>(startAt(level));
    for (let from = min(level + down, levels - 1); from > level; from--) {
      inflow += get<f64>(times, from) * load<f64>(rateAt(from, level));
    }
    const time = inflow / load<f64>(rateAt(level, level));
    put<f64>(times, level, time);
    if (time < LARGE) continue;
    spikes /= time;
    for (let above = level; above <= top; above++) put<f64>(times, above, get<f64>(times, above) / time);
    while (get<f64>(times, top) === 0) top--;
  }
  return spikes;
}

export function noteRates(since: f64, rateE: f64, rateI: f64): void {
  const note = reserveNote(3);
  put<f64>(note, 0, since);
  put<f64>(note, 1, rateE);
  put<f64>(note, 2, rateI);
}
