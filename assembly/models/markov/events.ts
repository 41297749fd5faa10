// The stream of events: draws, a block at a time, of which each is given to a channel and acts on one neuron.
import { fillBits } from "../../random/generator";
import { fillBelow } from "../../random/uniform";
import { BLOCK, drawGaps, sumOfGaps } from "./arrivals";
import { channelAt, DRIVE, WAKING } from "./channel";
import { channelOf, layOutCells, meanGap } from "./lottery";

/** After this many draws that were no event, the cells are laid out anew. */
const MOST_BLANKS: i32 = 24;

/** What ends a run of events, besides the number of a neuron that fires. */
export const AT_END: i32 = -1;
export const LAYOUT_STALE: i32 = -2;

const draws: usize = memory.data(BLOCK * 8, 16);

/** How many of the block's draws are used. */
let next: i32 = BLOCK;
let blanks: i32 = 0;
export let eventCount: i64 = 0;

/** Since the time `origin`, by which the block's gaps added up to `originSum`, their mean has been `meanGap`. */
let origin: f64 = 0;
let originSum: f64 = 0;

// @inline
function timeAfter(count: i32): f64 {
  return origin + (sumOfGaps(count) - originSum) * meanGap;
}

/** Moves the origin to the last draw that was used, and returns its time. */
export function catchUp(): f64 {
  const sum = sumOfGaps(next);
  origin += (sum - originSum) * meanGap;
  originSum = sum;
  return origin;
}

/** After `catchUp`. */
export function renewLayout(): void {
  blanks = 0;
  layOutCells();
}

/** For a change of rates between two draws. The next gap is known to reach past it, and so is no longer a fair one. */
export function restartAt(now: f64): void {
  next = min(next + 1, BLOCK);
  origin = now;
  originSum = sumOfGaps(next);
  renewLayout();
}

export function isBlockUsed(): bool {
  return next === BLOCK;
}

/** After `catchUp`. */
export function drawBlock(): void {
  next = 0;
  originSum = 0;
  fillBits(draws, 2 * BLOCK);
  drawGaps();
  for (let index = DRIVE; index < WAKING; index++) {
    const drive = channelAt(index);
    const missing = (BLOCK - drive.length + 7) & ~7;
    if (drive.size === 0 || missing <= 0) continue;
    fillBelow(drive.top, missing, drive.size);
    drive.top += usize(missing) << 2;
  }
}

/** How many of the block's draws come by `until`, as long as the layout holds. */
export function drawsDue(until: f64): i32 {
  if (timeAfter(BLOCK) <= until) return BLOCK;
  let due = next;
  let stride = 1;
  while (due + stride < BLOCK && timeAfter(due + stride) <= until) stride *= 2;
  for (stride >>= 1; stride > 0; stride >>= 1) {
    if (due + stride < BLOCK && timeAfter(due + stride) <= until) due += stride;
  }
  return due;
}

/**
 * Rules 1 to 4 and 7, with no branch on the kind of event. Lets the draws up to `due` happen, unless a neuron fires or
 * the layout goes stale first, and says which.
 */
export function runEvents(due: i32, firingLevel: i64): i32 {
  const before = next - blanks;
  const end = usize(due) << 3;
  let at = usize(next) << 3;
  let outcome = AT_END;
  while (at < end) {
    const draw = load<u64>(at, draws);
    const channel = channelOf(draw);
    at += 8;
    if (draw < channel.limit) {
      const cell = channel.levels + (usize(channel.pop()) << 2);
      // The draw's high half chose the channel, which leaves its low half for the rounding.
      const level = channel.jump(i64.load32_s(cell), u32(draw));
      store<i32>(cell, i32(level));
      if (level < firingLevel) continue;
      outcome = channel.first + i32((cell - channel.levels) >> 2);
      break;
    }
    if (++blanks < MOST_BLANKS) continue;
    outcome = LAYOUT_STALE;
    break;
  }
  next = i32(at >> 3);
  eventCount += next - blanks - before;
  return outcome;
}
