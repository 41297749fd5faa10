// The rules of docs/models/markov.md. A neuron's level is its potential plus the reversal, so it counts from 0.
import { allocateArray, get, put } from "../../memory";
import { fillExponentials } from "../../random/exponential";
import { fillBits } from "../../random/generator";
import { fillBelow } from "../../random/uniform";
import { emitSpike } from "../../record/output";
import { Stop } from "../../stop";
import { channelAt, DRIVE, PATHWAYS, WAKING } from "./channel";
import { channelOf, layOutCells, meanGap, startClocks } from "./lottery";
import { createStacks, queueKicks, reserve, setChance } from "./pending";

export * from "../../host";

const BLOCK: i32 = 512;
const WORK_PER_CALL: i32 = 150_000;
/** After this many draws that were no event, the cells are laid out anew. */
const MOST_BLANKS: i32 = 24;
/** All bits set, so that it can mask any other level. */
const REFRACTORY: i32 = -1;
/** Keeps the rate of waking finite. */
const SHORTEST_REFRACTORY: f64 = 1e-30;

/** What ends a run of events, besides the number of a neuron that fires. */
const REACHED: i32 = -1;
const BLOCK_USED: i32 = -2;
const LAYOUT_STALE: i32 = -3;

const draws: usize = memory.data(BLOCK * 8, 16);
const gaps: usize = memory.data(BLOCK * 4, 16);
let nextDraw: i32 = BLOCK;
let blanks: i32 = 0;
let eventCount: i64 = 0;

let levels: usize = 0;
let nE: i32 = 0;
let restLevel: i32 = 0;
let firingLevel: i32 = 0;
let hasRefractory: bool = false;

let now: f64 = 0;
/** The last draw came `elapsed` mean gaps after `origin`. Kept apart, short gaps still add up late in a run. */
let origin: f64 = 0;
let elapsed: f64 = 0;

function attach(index: i32, first: i32, size: i32): void {
  const channel = channelAt(index);
  channel.first = first;
  channel.size = size;
  channel.levels = levels + (usize(first) << 2);
  channel.setJump(1, 1);
  if (index < PATHWAYS) channel.top = channel.bottom = allocateArray<i32>(index === WAKING ? size : BLOCK + 8);
}

export function init(sizeE: i32, sizeI: i32, threshold: i32, reversal: i32, mostKicks: i32, startTime: f64): void {
  nE = sizeE;
  restLevel = reversal;
  firingLevel = threshold + reversal;
  now = startTime;
  levels = allocateArray<i32>(sizeE + sizeI);
  for (let neuron = 0; neuron < sizeE + sizeI; neuron++) put<i32>(levels, neuron, reversal);
  attach(WAKING, 0, sizeE + sizeI);
  for (let target = 0; target < 2; target++) {
    const size = target === 0 ? sizeE : sizeI;
    attach(DRIVE + target, target * sizeE, size);
    for (let source = 0; source < 2; source++) attach(PATHWAYS + 2 * source + target, target * sizeE, size);
  }
  createStacks(mostKicks);
}

/** Rules 2 to 4. Taking round(x) off a whole number has the law of rounding what is left. */
export function setPathway(source: i32, target: i32, chance: f64, size: f64, delay: f64): void {
  const index = PATHWAYS + 2 * source + target;
  const span = f64(firingLevel);
  setChance(index, chance);
  channelAt(index).rate = 1 / delay;
  if (source === 0) channelAt(index).setJump(1, min(size, span));
  else channelAt(index).setJump(max(1 - size / span, 0), 0);
}

/** Comes after `setPathway`. No clock has a memory, so all start afresh. */
export function restart(driveRateE: f64, driveRateI: f64, refractory: f64): void {
  channelAt(DRIVE).rate = driveRateE * f64(channelAt(DRIVE).size);
  channelAt(DRIVE + 1).rate = driveRateI * f64(channelAt(DRIVE + 1).size);
  const waking = channelAt(WAKING);
  hasRefractory = refractory > 0;
  waking.rate = 1 / max(refractory, SHORTEST_REFRACTORY);
  while (!hasRefractory && waking.length > 0) put<i32>(levels, waking.pop(), restLevel);
  // The next gap is known to reach past now, so it is no longer a fair one.
  nextDraw = min(nextDraw + 1, BLOCK);
  origin = now;
  elapsed = 0;
  renewLayout();
}

function moveOrigin(): void {
  origin += elapsed * meanGap;
  elapsed = 0;
}

function renewLayout(): void {
  moveOrigin();
  layOutCells();
  blanks = 0;
}

function drawBlock(): void {
  moveOrigin();
  fillBits(draws, 2 * BLOCK);
  fillExponentials(gaps, BLOCK);
  nextDraw = 0;
  for (let index = DRIVE; index < WAKING; index++) {
    const drive = channelAt(index);
    const missing = (BLOCK - drive.length + 7) & ~7;
    if (drive.size === 0 || missing <= 0) continue;
    fillBelow(drive.top, missing, drive.size);
    drive.top += usize(missing) << 2;
  }
}

/** Rules 1 to 4 and 7, with no branch on the kind of kick, until a neuron fires or something else is due. */
function applyEvents(until: f64): i32 {
  const start = origin;
  const gap = meanGap;
  const threshold = firingLevel;
  let passed = elapsed;
  let next = nextDraw;
  let outcome = BLOCK_USED;
  const blanksBefore = blanks;
  while (next < BLOCK) {
    const later = passed + f64(get<f32>(gaps, next));
    if (start + later * gap > until) {
      outcome = REACHED;
      break;
    }
    passed = later;
    const draw = get<u64>(draws, next++);
    const channel = channelOf(draw);
    if (draw >= channel.limit) {
      if (++blanks < MOST_BLANKS) continue;
      outcome = LAYOUT_STALE;
      break;
    }
    const neuron = channel.pop();
    const cell = channel.levels + (usize(neuron) << 2);
    if (channel === channelAt(WAKING)) {
      store<i32>(cell, restLevel);
      continue;
    }
    const before = load<i32>(cell);
    // The draw's high half chose the channel, which leaves its low half for the rounding.
    const after = channel.jump(before, u32(draw)) | (before >> 31);
    store<i32>(cell, after);
    if (after >= threshold) {
      outcome = channel.first + neuron;
      break;
    }
  }
  eventCount += next - nextDraw - (blanks - blanksBefore);
  nextDraw = next;
  elapsed = passed;
  return outcome;
}

/** Rules 5 and 6. Returns how many kicks it sent, or -1 if there was no memory for them. */
function fire(neuron: i32): i32 {
  emitSpike(now, neuron);
  put<i32>(levels, neuron, hasRefractory ? REFRACTORY : restLevel);
  if (hasRefractory) channelAt(WAKING).insert(neuron);
  let fits = startClocks(channelAt(WAKING));
  let sent = 0;
  const toE = neuron < nE ? PATHWAYS : PATHWAYS + 2;
  for (let index = toE; index < toE + 2; index++) {
    const before = channelAt(index).length;
    if (!queueKicks(index)) return -1;
    sent += channelAt(index).length - before;
    if (!startClocks(channelAt(index))) fits = false;
  }
  if (!fits) renewLayout();
  return sent;
}

/** What a spike or a new layout costs, in events. */
const INTERRUPTION_WORK: i32 = 16;

export function runUntil(until: f64): Stop {
  for (let work = 0; work < WORK_PER_CALL; work += INTERRUPTION_WORK) {
    const outcome = applyEvents(until);
    if (outcome === REACHED) {
      now = until;
      return Stop.Reached;
    }
    now = origin + elapsed * meanGap;
    if (outcome === BLOCK_USED) {
      drawBlock();
      work += BLOCK;
    } else if (outcome === LAYOUT_STALE) renewLayout();
    else {
      const sent = fire(outcome);
      if (sent < 0) return Stop.Failed;
      work += sent;
    }
  }
  return Stop.Paused;
}

export function time(): f64 {
  return now;
}

export function events(): f64 {
  return f64(eventCount);
}

/** Writes the potentials of `count` neurons to `out`, as f64, with NaN for a refractory one. */
export function readVoltages(first: i32, count: i32, out: usize): void {
  for (let index = 0; index < count; index++) {
    const level = get<i32>(levels, first + index);
    put<f64>(out, index, level === REFRACTORY ? NaN : f64(level - restLevel));
  }
}

/** The inverse of `readVoltages`, for a network that has not run. */
export function writeVoltages(first: i32, count: i32, from: usize): void {
  for (let index = 0; index < count; index++) {
    const voltage = get<f64>(from, index);
    put<i32>(levels, first + index, Number.isNaN(voltage) ? REFRACTORY : i32(voltage) + restLevel);
    if (Number.isNaN(voltage)) channelAt(WAKING).insert(first + index);
  }
}

/** A pathway's pending kicks are i32 targets, counted within their population. */
export function pendingAddress(source: i32, target: i32): usize {
  return channelAt(PATHWAYS + 2 * source + target).bottom;
}

export function pendingLength(source: i32, target: i32): i32 {
  return channelAt(PATHWAYS + 2 * source + target).length;
}

/** Gives a neuron more pending kicks, and says whether there was memory for them. */
export function addPending(source: i32, neuron: i32, kicks: i32): bool {
  const index = PATHWAYS + 2 * source + i32(neuron >= nE);
  if (!reserve(index, kicks)) return false;
  for (let kick = 0; kick < kicks; kick++) channelAt(index).insert(neuron - channelAt(index).first);
  return true;
}
