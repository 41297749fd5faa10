// Takes one layer through one window. Each neuron keeps its own clock, up to which it has had its noise and leak.
// While it is too far from both barriers to meet one within the window, kicks just add up, and cost no draws.
import { allocateArray, get, put } from "../../../memory";
import { carry, meetBarriers } from "./bridge";
import { drawPair, RUN, takeExponentials, takeNormals } from "./draws";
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
/** The neurons that the kicks of one time took past a barrier (i32). Past `n` of them they are only counted. */
let outside: usize = 0;
let outsideCount: i32 = 0;
/** The heights that are far from both barriers. */
let farMiddle: f64 = 0;
let farRadius: f64 = 0;

export function createClocks(): void {
  clocks = allocateArray<f64>(n * layers);
  nearTargets = allocateArray<i32>(n);
  nearHeights = allocateArray<f64>(n);
  outside = allocateArray<i32>(n);
}

export function setClocks(time: f64): void {
  for (let cell = 0; cell < n * layers; cell++) put<f64>(clocks, cell, time);
}

export function setWindowLength(length: f64): void {
  const reach = FAR * noise * sqrt(length) + (span - firingHeight);
  const lowest = reach + leak * length;
  const highest = firingHeight - reach;
  farMiddle = (lowest + highest) / 2;
  farRadius = (highest - lowest) / 2;
}

/** Kicks a list's targets, and notes those that are near a barrier before or after. Returns the new count of these. */
// @inline
function kickList(list: i32, kick: f64, layerHeights: usize, nearCount: i32): i32 {
  const middle = farMiddle - kick / 2;
  const radius = farRadius - abs(kick) / 2;
  const noted = nearTargets;
  const notedHeights = nearHeights;
  const stride = targetBytes;
  const mask = targetMask;
  for (let at = listStart(list), end = listStart(list + 1); at < end; at += stride) {
    const target = targetAt(at, mask);
    const height = get<f64>(layerHeights, target);
    put<f64>(layerHeights, target, height + kick);
    // Written either way and kept by counting, as the processor cannot predict which.
    put<i32>(noted, nearCount, target);
    put<f64>(notedHeights, nearCount, height);
    nearCount += i32(abs(height - middle) >= radius);
  }
  return nearCount;
}

/** Gives the noted targets from `first` on the noise and leak that were due before the kick. */
function carryNear(layer: i32, time: f64, first: i32, count: i32): void {
  const layerHeights = layerOf(heights, layer);
  const layerClocks = layerOf(clocks, layer);
  const normals = takeNormals(count);
  const strays = takeExponentials(count);
  for (let index = 0; index < count; index++) {
    const target = get<i32>(nearTargets, first + index);
    const before = get<f64>(nearHeights, first + index);
    const from = get<f64>(layerClocks, target);
    const spread = noise * sqrt(time - from);
    const stray = f64(get<f32>(strays, index));
    let carried = before - leak * (time - from) + spread * f64(get<f32>(normals, index));
    const reach = 0.5 * spread * spread * stray;
    if (before * carried <= reach || (span - before) * (span - carried) < reach) {
      carried = meetBarriers(layer * n + target, before, carried, from, time, stray);
    }
    const height = carried + (get<f64>(layerHeights, target) - before);
    put<f64>(layerHeights, target, height);
    put<f64>(layerClocks, target, time);
    if (height < 0 || height >= firingHeight) put<i32>(outside, min(outsideCount++, n), target);
  }
}

/** Delivers one spike of the layer before. `applyBarriers` must follow the last spike of each time. */
export function deliver(source: i32, layer: i32, time: f64): void {
  const layerHeights = layerOf(heights, layer);
  const excited = kickList(2 * source, kickExc, layerHeights, 0);
  const near = kickList(2 * source + 1, kickInh, layerHeights, excited);
  for (let first = 0; first < near; first += RUN) carryNear(layer, time, first, min(near - first, RUN));
}

/** Rules 5 to 7. */
export function applyBarriers(layer: i32, time: f64): void {
  const layerHeights = layerOf(heights, layer);
  const isListed = outsideCount <= n;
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

// @inline
function laneOf(pair: v128, lane: i32): f64 {
  return lane === 0 ? f64x2.extract_lane(pair, 0) : f64x2.extract_lane(pair, 1);
}

/** Carries an even number of neighbours to `time`, two at once. */
function carryPairs(firstNeuron: i32, count: i32, time: f64): void {
  const runHeights = heights + (usize(firstNeuron - n) << 3);
  const runClocks = clocks + (usize(firstNeuron - n) << 3);
  const normals = takeNormals(count);
  const strays = takeExponentials(count);
  const times = f64x2.splat(time);
  const spans = f64x2.splat(span);
  const leaks = f64x2.splat(leak);
  const noises = f64x2.splat(noise);
  const halfVariances = f64x2.splat(0.5 * noise * noise);
  for (let index = 0; index < count; index += 2) {
    const offset = usize(index) << 3;
    const before = v128.load(runHeights + offset);
    const from = v128.load(runClocks + offset);
    const length = f64x2.sub(times, from);
    const shake = f64x2.mul(f64x2.mul(noises, f64x2.sqrt(length)), drawPair(normals, index));
    const proposed = f64x2.add(f64x2.sub(before, f64x2.mul(leaks, length)), shake);
    const toThreshold = f64x2.mul(f64x2.sub(spans, before), f64x2.sub(spans, proposed));
    const nearest = f64x2.pmin(toThreshold, f64x2.mul(before, proposed));
    const met = f64x2.le(nearest, f64x2.mul(f64x2.mul(halfVariances, length), drawPair(strays, index)));
    v128.store(runHeights + offset, proposed);
    v128.store(runClocks + offset, times);
    for (let lanes = i64x2.bitmask(met); lanes !== 0; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      const stray = f64(get<f32>(strays, index + lane));
      const neuron = firstNeuron + index + lane;
      const height = meetBarriers(
        neuron,
        laneOf(before, lane),
        laneOf(proposed, lane),
        laneOf(from, lane),
        time,
        stray,
      );
      put<f64>(runHeights, index + lane, height);
    }
  }
}

/** Brings every neuron of a layer to `time`. */
export function carryLayer(layer: i32, time: f64): void {
  const paired = n & ~1;
  for (let first = 0; first < paired; first += RUN) carryPairs(layer * n + first, min(paired - first, RUN), time);
  if (paired === n) return;
  const cell = layer * n - 1;
  put<f64>(heights, cell, carry(cell + n, get<f64>(heights, cell), get<f64>(clocks, cell), time));
  put<f64>(clocks, cell, time);
}
