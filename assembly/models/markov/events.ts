// The stream of events. They are dealt a few ahead in one loop and applied in another, so that the processor knows
// early which neurons it will need. A spike changes the rates, and so takes back those that were dealt after it.
import { get, put } from "../../memory";
import { fillBits } from "../../random/generator";
import { fillBelow } from "../../random/uniform";
import { BLANK, Channel, channelAt, DRIVE, WAKING } from "./channel";
import { channelOf, layOutCells, meanGap } from "./lottery";

/** A product of this many uniforms stays far from underflow. */
export const BLOCK: i32 = 384;
const MOST_AHEAD: i32 = 48;
/** After this many draws that were no event, the cells are laid out anew. */
const MOST_BLANKS: i32 = 24;

/** What ends a run of events, besides the number of a neuron that fires. */
export const NEAR_END: i32 = -1;
export const BLOCK_USED: i32 = -2;
export const LAYOUT_STALE: i32 = -3;
const ALL_APPLIED: i32 = -4;

/** For each draw of the block: 64 bits for its channel and rounding, 32 for its gap, and what it was dealt. */
const draws: usize = memory.data(BLOCK * 8, 16);
const gaps: usize = memory.data(BLOCK * 4, 16);
const dealtChannels: usize = memory.data(BLOCK * 4, 16);
const dealtCells: usize = memory.data(BLOCK * 4, 16);
/** The level that a blank draw acts on. It stays 0. */
const nobody: usize = memory.data(4, 4);

let next: i32 = BLOCK;
let ahead: i32 = MOST_AHEAD;
let blanks: i32 = 0;
export let eventCount: i64 = 0;

/**
 * A sum of exponential gaps is minus the log of a product of uniforms. This is that product, for the draws
 * since `origin`, so only a spike needs a logarithm.
 */
export let product: f64 = 1;
let origin: f64 = 0;

// @inline
function uniformAt(draw: i32): f64 {
  return f64(get<u32>(gaps, draw) | 1) * (1.0 / 4294967296.0);
}

export function nextProduct(): f64 {
  return product * uniformAt(next);
}

export function timeOf(uniforms: f64): f64 {
  return origin - Math.log(uniforms) * meanGap;
}

/** A draw whose product is at least this surely comes by `until`. */
export function safeProduct(until: f64): f64 {
  const gapsLeft = (until - origin) / meanGap;
  return gapsLeft > 700 ? 0 : Math.exp(1e-9 - gapsLeft);
}

export function renewLayout(now: f64): void {
  origin = now;
  product = 1;
  blanks = 0;
  layOutCells();
}

/** For a change of rates between two draws. The next gap is known to reach past it, and so is no longer a fair one. */
export function skipDraw(): void {
  next = min(next + 1, BLOCK);
}

export function drawBlock(now: f64): void {
  origin = now;
  product = 1;
  next = 0;
  fillBits(draws, 2 * BLOCK);
  fillBits(gaps, BLOCK);
  for (let index = DRIVE; index < WAKING; index++) {
    const drive = channelAt(index);
    const missing = (BLOCK - drive.length + 7) & ~7;
    if (drive.size === 0 || missing <= 0) continue;
    fillBelow(drive.top, missing, drive.size);
    drive.top += usize(missing) << 2;
  }
}

/** Gives the draws up to `end` their channels and neurons, and returns where it stopped. */
function deal(end: i32): i32 {
  let at = next;
  do {
    const draw = get<u64>(draws, at);
    const channel = channelOf(draw);
    if (draw < channel.limit) {
      put<usize>(dealtChannels, at, changetype<usize>(channel));
      put<usize>(dealtCells, at, channel.levels + (usize(channel.pop()) << 2));
    } else {
      put<usize>(dealtChannels, at, changetype<usize>(channelAt(BLANK)));
      put<usize>(dealtCells, at, nobody);
      if (++blanks === MOST_BLANKS) return at + 1;
    }
  } while (++at < end);
  return end;
}

function takeBack(end: i32): void {
  for (let at = next; at < end; at++) {
    const channel = changetype<Channel>(get<usize>(dealtChannels, at));
    if (channel === channelAt(BLANK)) blanks--;
    else channel.undoPop();
  }
}

/** Rules 1 to 4 and 7, with no branch on the kind of kick. A refractory level has all bits set, and so keeps them. */
function apply(end: i32, leastProduct: f64, restLevel: i32, firingLevel: i32): i32 {
  let uniforms = product;
  let outcome = ALL_APPLIED;
  let at = next;
  do {
    const later = uniforms * uniformAt(at);
    if (later < leastProduct) {
      outcome = NEAR_END;
      break;
    }
    uniforms = later;
    const channel = changetype<Channel>(get<usize>(dealtChannels, at));
    const cell = get<usize>(dealtCells, at);
    const before = load<i32>(cell);
    // The draw's high half chose the channel, which leaves its low half for the rounding.
    const after = channel.jump(before, get<u32>(draws, 2 * at++)) | (before >> 31);
    store<i32>(cell, after);
    if (channel === channelAt(WAKING)) store<i32>(cell, restLevel);
    if (after >= firingLevel) {
      outcome = channel.first + i32((cell - channel.levels) >> 2);
      break;
    }
  } while (at < end);
  next = at;
  product = uniforms;
  return outcome;
}

/** Lets events happen until a neuron fires or something else is due, and says which. */
export function runEvents(leastProduct: f64, restLevel: i32, firingLevel: i32): i32 {
  const before = next - blanks;
  let outcome = ALL_APPLIED;
  while (outcome === ALL_APPLIED && next < BLOCK && blanks < MOST_BLANKS) {
    const end = deal(min(next + ahead, BLOCK));
    outcome = apply(end, leastProduct, restLevel, firingLevel);
    takeBack(end);
    ahead = outcome === ALL_APPLIED ? min(2 * ahead, MOST_AHEAD) : (ahead + 1) >> 1;
  }
  eventCount += next - blanks - before;
  if (outcome !== ALL_APPLIED) return outcome;
  return next === BLOCK ? BLOCK_USED : LAYOUT_STALE;
}
