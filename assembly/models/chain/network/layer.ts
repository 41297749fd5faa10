// Takes one layer through one window. Each neuron keeps its own clock, up to which it has had its noise and leak.
// While it is too far from both barriers to meet one within the window, kicks just add up, and cost no draws.
import { allocateArray, get, put } from "../../../memory";
import { carried, carryRun, RUN } from "./bridge";
import { firingHeight, heights, kickExc, kickInh, layerOf, layers, leak, n, noise, resetHeight, span } from "./neurons";
import { addSpike } from "./spikes";
import { listStart, targetAt, targetBytes, targetMask } from "./wiring";

/** A path strays this many standard deviations to one side with odds below e^-30. */
const FAR: f64 = 7.5;

/** f64, laid out like `heights`. */
export let clocks: usize = 0;
/** The targets of one spike that are near a barrier (i32), and their heights before it (f64). */
let nearTargets: usize = 0;
let nearHeights: usize = 0;
const nearClocks: usize = memory.data(RUN * 8, 16);
/** 0, 1, 2 and so on, as i32. */
const neighbours: usize = memory.data(RUN * 4, 16);
/** The neurons that the kicks of one time took past a barrier (i32). Past `n` of them they are only counted. */
let outside: usize = 0;
let outsideCount: i32 = 0;
/** For each sign of kick, the first rough height that is far from both barriers before and after, and how many are. */
const farZones: usize = memory.data(4 * 4, 16);

export function createClocks(): void {
  clocks = allocateArray<f64>(n * layers);
  nearTargets = allocateArray<i32>(n);
  nearHeights = allocateArray<f64>(n);
  outside = allocateArray<i32>(n + RUN);
  for (let index = 0; index < RUN; index++) put<i32>(neighbours, index, index);
}

function fillClocks(first: usize, count: i32, time: f64): void {
  const last = first + (usize(count - 1) << 3);
  for (let at = first; at < last; at += 16) v128.store(at, f64x2.splat(time));
  store<f64>(last, time);
}

export function setClocks(time: f64): void {
  fillClocks(clocks, n * layers, time);
}

/** The upper half of a positive f64 orders it to six digits, and is quicker to compare. */
// @inline
function rough(height: f64): u32 {
  return u32(reinterpret<u64>(height) >> 32);
}

// @inline
function roughAt(array: usize, index: i32): u32 {
  return load<u32>(array + (usize(index) << 3), 4);
}

function setFarZone(sign: i32, lowest: f64, highest: f64): void {
  const first = rough(lowest) + 1;
  put<u32>(farZones, 2 * sign, first);
  put<u32>(farZones, 2 * sign + 1, highest > lowest ? max(rough(highest), first) - first : 0);
}

export function setWindowLength(length: f64): void {
  const reach = FAR * noise * sqrt(length) + (span - firingHeight);
  setFarZone(0, reach + leak * length, firingHeight - reach - kickExc);
  setFarZone(1, reach + leak * length - kickInh, firingHeight - reach);
}

/** Kicks a list's targets, and notes those that are near a barrier. Returns the new count of these. */
// @inline
function kickList(list: i32, kick: f64, layerHeights: usize, nearCount: i32): i32 {
  const firstFar = get<u32>(farZones, 2 * (list & 1));
  const farWidth = get<u32>(farZones, 2 * (list & 1) + 1);
  const noted = nearTargets;
  const notedHeights = nearHeights;
  const stride = targetBytes;
  const mask = targetMask;
  for (let at = listStart(list), end = listStart(list + 1); at < end; at += stride) {
    const target = targetAt(at, mask);
    const height = get<f64>(layerHeights, target);
    const isNear = roughAt(layerHeights, target) - firstFar >= farWidth;
    put<f64>(layerHeights, target, height + kick);
    // Written either way and kept by counting, as the processor cannot predict which.
    put<i32>(noted, nearCount, target);
    put<f64>(notedHeights, nearCount, height);
    nearCount += i32(isNear);
  }
  return nearCount;
}

/** Gives `count` noted targets the noise and leak that were due before the kick. */
function carryNear(layer: i32, time: f64, targets: usize, before: usize, count: i32): void {
  const layerClocks = layerOf(clocks, layer);
  for (let index = 0; index < count; index++) {
    const target = get<i32>(targets, index);
    put<f64>(nearClocks, index, get<f64>(layerClocks, target));
    put<f64>(layerClocks, target, time);
  }
  carryRun(layer * n, targets, before, nearClocks, count, time);
  const layerHeights = layerOf(heights, layer);
  const roughFiring = rough(firingHeight);
  const noted = outside;
  let notedCount = min(outsideCount, n);
  for (let index = 0; index < count; index++) {
    const target = get<i32>(targets, index);
    const height = get<f64>(carried, index) + (get<f64>(layerHeights, target) - get<f64>(before, index));
    put<f64>(layerHeights, target, height);
    // A negative height's sign bit makes it the greatest of all.
    if (rough(height) >= roughFiring) put<i32>(noted, notedCount++, target);
  }
  outsideCount = notedCount;
}

/** Delivers one spike of the layer before. `applyBarriers` must follow the last spike of each time. */
export function deliver(source: i32, layer: i32, time: f64): void {
  const layerHeights = layerOf(heights, layer);
  const excited = kickList(2 * source, kickExc, layerHeights, 0);
  const near = kickList(2 * source + 1, kickInh, layerHeights, excited);
  for (let first = 0; first < near; first += RUN) {
    const targets = nearTargets + (usize(first) << 2);
    carryNear(layer, time, targets, nearHeights + (usize(first) << 3), min(near - first, RUN));
  }
}

/** Rules 5 to 7. */
export function applyBarriers(layer: i32, time: f64): void {
  const layerHeights = layerOf(heights, layer);
  const isListed = outsideCount < n;
  for (let index = 0, count = min(outsideCount, n); index < count; index++) {
    const target = isListed ? get<i32>(outside, index) : index;
    const height = get<f64>(layerHeights, target);
    if (height < 0) put<f64>(layerHeights, target, 0);
    if (height < firingHeight) continue;
    put<f64>(layerHeights, target, resetHeight);
    addSpike(time, layer * n + target);
  }
  outsideCount = 0;
}

/** Brings every neuron of a layer to `time`. */
export function carryLayer(layer: i32, time: f64): void {
  for (let first = 0; first < n; first += RUN) {
    const runHeights = layerOf(heights, layer) + (usize(first) << 3);
    const runClocks = layerOf(clocks, layer) + (usize(first) << 3);
    const count = min(n - first, RUN);
    carryRun(layer * n + first, neighbours, runHeights, runClocks, count, time);
    memory.copy(runHeights, carried, usize(count) << 3);
  }
  fillClocks(layerOf(clocks, layer), n, time);
}
