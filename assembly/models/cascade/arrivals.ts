// The times of the drive's arrivals over the whole network, and the leak between them, drawn a block ahead.
import { expPair, hornerPair } from "../../math/lanes";
import { get, put } from "../../memory";
import { fillExponentials } from "../../random/exponential";
import { growth, leakBy, setGrowth } from "./neurons";

export const ARRIVAL_BLOCK: i32 = 256;
/** Nothing is left of a voltage after this much leak, and more would overflow. */
const MAX_LOG_DECAY: f64 = 300;

const gaps: usize = memory.data(ARRIVAL_BLOCK * 4, 16);
const times: usize = memory.data(ARRIVAL_BLOCK * 8, 16);
const decays: usize = memory.data(ARRIVAL_BLOCK * 8, 16);
export let nextArrival: i32 = ARRIVAL_BLOCK;
let meanGap: f64 = 0;
let leak: f64 = 0;
/** The time up to which the voltages have leaked. */
let leakedUntil: f64 = 0;

/** Half the draws' finest step, in place of 0, so that no two arrivals coincide. */
const SHORTEST_GAP: f32 = 3e-8;
/** Below this, the fifth power in the series of e^x is lost in rounding. */
const SMALL_LOG_DECAY: f64 = 0.002;

/** From the gaps in `times`, which are in units of their mean. */
function fillDecays(leakPerGap: f64, longestGap: f64): void {
  const slope = f64x2.splat(leakPerGap);
  const isSmall = leakPerGap * longestGap < SMALL_LOG_DECAY;
  for (let offset: usize = 0; offset < usize(ARRIVAL_BLOCK * 8); offset += 16) {
    const x = f64x2.mul(v128.load(times + offset), slope);
    if (isSmall) {
      const cubic = hornerPair(1.0 / 2, x, hornerPair(1.0 / 6, x, f64x2.splat(1.0 / 24)));
      v128.store(decays + offset, hornerPair(1, x, hornerPair(1, x, cubic)));
    } else v128.store(decays + offset, expPair(f64x2.pmin(x, f64x2.splat(MAX_LOG_DECAY))));
  }
}

/** Puts exponentials of mean 1 in `times`, and returns the largest. */
function drawGaps(): f64 {
  fillExponentials(gaps, ARRIVAL_BLOCK);
  let longest = f32x4.splat(0);
  for (let offset: usize = 0; offset < usize(ARRIVAL_BLOCK * 4); offset += 8) {
    const pair = f32x4.pmax(v128.load64_zero(gaps + offset), f32x4.splat(SHORTEST_GAP));
    longest = f32x4.pmax(longest, pair);
    v128.store(times + 2 * offset, f64x2.promote_low_f32x4(pair));
  }
  return max(f32x4.extract_lane(longest, 0), f32x4.extract_lane(longest, 1));
}

function drawArrivals(): void {
  fillDecays(leak * meanGap, drawGaps());
  let time = leakedUntil;
  for (let index = 0; index < ARRIVAL_BLOCK; index++) {
    time += get<f64>(times, index) * meanGap;
    put<f64>(times, index, time);
  }
  nextArrival = 0;
}

// @inline
export function arrivalTimeAt(arrival: i32): f64 {
  return get<f64>(times, arrival);
}

/** The factor by which voltages fall between the arrival before and this one. */
// @inline
export function decayAt(arrival: i32): f64 {
  return get<f64>(decays, arrival);
}

/** Moves on past the block's arrivals before `arrival`, whose decays the caller has multiplied into `grown`. */
// @inline
export function passArrivals(arrival: i32, grown: f64): void {
  nextArrival = arrival;
  leakedUntil = arrivalTimeAt(arrival - 1);
  setGrowth(grown);
}

// @inline
export function nextArrivalTime(): f64 {
  return get<f64>(times, nextArrival);
}

/** Moves on to the next arrival. */
// @inline
export function leakUntilArrival(): void {
  leakedUntil = get<f64>(times, nextArrival);
  leakBy(get<f64>(decays, nextArrival));
  if (++nextArrival === ARRIVAL_BLOCK) drawArrivals();
}

function decaySinceArrival(time: f64): f64 {
  return Math.exp(min(leak * (time - leakedUntil), MAX_LOG_DECAY));
}

/** What turns a stored voltage into the true one at `time`. */
export function voltageScaleAt(time: f64): f64 {
  return 1 / (growth * decaySinceArrival(time));
}

/** Arrivals have no memory, so those drawn ahead can be dropped when the rates change. */
export function restartArrivals(time: f64, totalRate: f64, newLeak: f64): void {
  leakBy(decaySinceArrival(time));
  leakedUntil = time;
  meanGap = 1 / totalRate;
  leak = newLeak;
  drawArrivals();
}
