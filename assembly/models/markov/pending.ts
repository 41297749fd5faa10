// The stacks of pending kicks. They lie side by side at the end of memory, so one grows by moving those above it.
import { allocate, allocateArray, put, tryAllocate } from "../../memory";
import { binomial } from "../../random/binomial";
import { CountTable } from "../../random/count-table";
import { fillBelowRamp } from "../../random/ramp";
import { CHANNELS, channelAt, insertAt, PATHWAYS } from "./channel";

const BLOCK: i32 = 256;
const LEAST_GROWTH: i32 = 4096;
const TABLE_LENGTH: i32 = 512;
/** A longer stack does not stay in the nearer caches. */
const CACHED_LENGTH: i32 = 1 << 16;

const picks: usize = memory.data(BLOCK * 4, 16);
const places: usize = memory.data(BLOCK * 4, 16);
/** Keeps the compiler from dropping loads whose values are not needed. */
const sink: usize = memory.data(4, 4);
/** Each population's neurons, counted within it, in whatever order the last spike left them. */
let rosters: usize = 0;
/** How many more kicks the stacks may make room for. */
let allowance: i32 = 0;

/** Nothing may be allocated after this. */
export function createStacks(nE: i32, nI: i32, mostKicks: i32): void {
  allowance = mostKicks;
  rosters = allocateArray<i32>(nE + nI);
  for (let neuron = 0; neuron < nE + nI; neuron++) put<i32>(rosters, neuron, neuron < nE ? neuron : neuron - nE);
  for (let index = PATHWAYS; index < CHANNELS; index++) channelAt(index).hits = CountTable.create(TABLE_LENGTH);
  const bottom = allocate(0);
  for (let index = PATHWAYS; index < CHANNELS; index++) channelAt(index).top = channelAt(index).bottom = bottom;
}

export function setChance(index: i32, chance: f64): void {
  const channel = channelAt(index);
  channel.chance = chance;
  if (chance > 0 && chance < 1) channel.hits.setBinomial(f64(channel.size), chance, Infinity);
}

function grow(index: i32, missing: i32): bool {
  const channel = channelAt(index);
  const gain = min(missing + (channel.capacity >> 2) + LEAST_GROWTH, allowance);
  if (gain < missing || tryAllocate(u64(gain) << 2) === 0) return false;
  allowance -= gain;
  channel.capacity += gain;
  const shift = usize(gain) << 2;
  for (let upper = CHANNELS - 1; upper > index; upper--) {
    const moved = channelAt(upper);
    memory.copy(moved.bottom + shift, moved.bottom, moved.top - moved.bottom);
    moved.bottom += shift;
    moved.top += shift;
  }
  return true;
}

/** Makes room for so many more kicks, or says that there is none. */
// @inline
export function reserve(index: i32, kicks: i32): bool {
  const missing = kicks - (channelAt(index).capacity - channelAt(index).length);
  return missing <= 0 || grow(index, missing);
}

/** How many neurons a spike reaches. */
// @inline
function drawHits(index: i32): i32 {
  const channel = channelAt(index);
  if (channel.chance === 0 || channel.chance === 1) return channel.chance === 0 ? 0 : channel.size;
  return i32(channel.hits.isReady() ? channel.hits.draw() : binomial(f64(channel.size), channel.chance));
}

/** WebAssembly has no prefetch, but a loop that only loads has more misses in flight than one that does work. */
function prefetchPlaces(stack: usize, count: i32): void {
  let seen = 0;
  for (let at: usize = 0; at < usize(count) << 2; at += 4) seen |= load<i32>(stack + (load<usize>(at, places) << 2));
  store<i32>(sink, seen);
}

/** Picks `count` of the roster's first `unpicked` neurons, moves them behind the others, and stacks a kick for each. */
function pickTargets(roster: usize, unpicked: i32, stack: usize, length: i32, count: i32): void {
  const left = unpicked - count;
  fillBelowRamp(picks, count, left + 1);
  fillBelowRamp(places, count, length + 1);
  if (length > CACHED_LENGTH) prefetchPlaces(stack, count);
  let last = roster + (usize(unpicked) << 2);
  let top = stack + (usize(length) << 2);
  for (let down = usize(count) << 2, up: usize = 0; down > 0; up += 4, top += 4) {
    down -= 4;
    last -= 4;
    const pick = roster + (load<usize>(down, picks) << 2);
    const neuron = load<i32>(pick);
    store<i32>(pick, load<i32>(last));
    store<i32>(last, neuron);
    insertAt(stack + (load<usize>(up, places) << 2), top, neuron);
  }
}

/** Rule 6 for one pathway: a binomial number of distinct neurons has the law of a coin for each. False if memory ran out. */
export function queueKicks(index: i32): bool {
  const channel = channelAt(index);
  const hits = drawHits(index);
  if (!reserve(index, hits)) return false;
  const roster = rosters + (usize(channel.first) << 2);
  for (let done = 0; done < hits; done += BLOCK) {
    pickTargets(roster, channel.size - done, channel.bottom, channel.length + done, min(hits - done, BLOCK));
  }
  channel.top += usize(hits) << 2;
  return true;
}
