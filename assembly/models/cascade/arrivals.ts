// The times of the drive's arrivals over the whole network, and the leak between them, drawn a block ahead.
import { expPair, hornerPair } from "../../math/lanes";
import { get, put } from "../../memory";
import { fillExponentials64 } from "../../random/exponential";
import { growth, leakBy } from "./neurons";

const BLOCK: i32 = 128;
/** Nothing is left of a voltage after this much leak, and more would overflow. */
const MAX_LOG_DECAY: f64 = 300;

const times: usize = memory.data(BLOCK * 8, 16);
const decays: usize = memory.data(BLOCK * 8, 16);
let next: i32 = BLOCK;
let meanGap: f64 = 0;
let leak: f64 = 0;
/** The time up to which the voltages have leaked. */
let leakedUntil: f64 = 0;

/** No exponential draw is larger. */
const LONGEST_GAP: f64 = 37;
/** Below this, the fifth power in the series of e^x is lost in rounding. */
const SMALL_LOG_DECAY: f64 = 0.002;

/** From the gaps in `times`, which are in units of their mean. */
function fillDecays(leakPerGap: f64): void {
  const slope = f64x2.splat(leakPerGap);
  const isSmall = leakPerGap * LONGEST_GAP < SMALL_LOG_DECAY;
  for (let offset: usize = 0; offset < usize(BLOCK * 8); offset += 16) {
    const x = f64x2.mul(v128.load(times + offset), slope);
    if (isSmall) {
      const cubic = hornerPair(1.0 / 2, x, hornerPair(1.0 / 6, x, f64x2.splat(1.0 / 24)));
      v128.store(decays + offset, hornerPair(1, x, hornerPair(1, x, cubic)));
    } else v128.store(decays + offset, expPair(f64x2.pmin(x, f64x2.splat(MAX_LOG_DECAY))));
  }
}

function drawArrivals(): void {
  fillExponentials64(times, BLOCK);
  fillDecays(leak * meanGap);
  let time = leakedUntil;
  for (let index = 0; index < BLOCK; index++) {
    time += get<f64>(times, index) * meanGap;
    put<f64>(times, index, time);
  }
  next = 0;
}

// @inline
export function nextArrivalTime(): f64 {
  return get<f64>(times, next);
}

/** Moves on to the next arrival. */
// @inline
export function leakUntilArrival(): void {
  leakedUntil = get<f64>(times, next);
  leakBy(get<f64>(decays, next));
  if (++next === BLOCK) drawArrivals();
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
