// Rule 4 without a time step: a piece of path is a Brownian bridge to a proposed end point.

import { get, put } from "../../../memory";
import { exponential } from "../../../random/exponential";
import { uniform } from "../../../random/uniform";
import { drawPair, takeExponentials, takeNormals } from "./draws";
import { firingHeight, leak, noise, resetHeight, span } from "./neurons";
import { addSpike, overflowed } from "./spikes";

/** `min` and `max` branch, to treat NaN and -0. These do not. */
// @inline
function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

// @inline
function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

function normal(): f64 {
  return f64(get<f32>(takeNormals(1), 0));
}

/** When a bridge that touches a level first does, as a share of its length. Its ends lie `a` and `b` from the level. */
// @inline
function touchShare(a: f64, b: f64, variance: f64): f64 {
  const z = normal();
  const c = (z * z * variance) / (2 * a);
  const d = b + c + sqrt(c * (c + 2 * b));
  return uniform() * (d + b) <= d ? a / (a + d) : (a * d) / (a * d + b * b);
}

// @inline
function propose(height: f64, length: f64): f64 {
  return height - leak * length + noise * sqrt(length) * normal();
}

/**
 * Ends a piece that goes from `height` at the time `from` to `proposed` at `to`, and returns the height then.
 * The bridge meets a barrier if twice the product of its ends' distances is below its variance times `stray`,
 * an exponential draw. A piece is too short to come near both, so one draw serves them both.
 */
function meetBarriers(neuron: i32, height: f64, proposed: f64, from: f64, to: f64, stray: f64): f64 {
  let variance = noise * noise * (to - from);
  while (2 * (span - height) * (span - proposed) < variance * stray && !overflowed) {
    from = min(from + (to - from) * touchShare(span - height, abs(span - proposed), variance), to);
    addSpike(from, neuron);
    height = resetHeight;
    proposed = propose(height, to - from);
    variance = noise * noise * (to - from);
    stray = exponential();
  }
  const move = proposed - height;
  // The end lies this far above the bridge's lowest point, so the floor lifts it to no less.
  const rise = (move + sqrt(move * move + 2 * variance * stray)) / 2;
  return lesser(greater(proposed, rise), firingHeight);
}

/** Carries a neuron through a time with no kicks, and returns its height then. */
export function carry(neuron: i32, height: f64, from: f64, to: f64): f64 {
  return meetBarriers(neuron, height, propose(height, to - from), from, to, exponential());
}

/** The most neurons that `carryRun` takes: one for each bit of a mask. */
export const RUN: i32 = 64;
/** The heights (f64) that `carryRun` arrives at. */
export const carried: usize = memory.data(RUN * 8, 16);

/** Proposes end points, two at once, and returns a mask of the bridges that meet a barrier. */
function proposeRun(heights: usize, clocks: usize, normals: usize, strays: usize, count: i32, time: f64): u64 {
  const times = f64x2.splat(time);
  const spans = f64x2.splat(span);
  const leaks = f64x2.splat(leak);
  const noises = f64x2.splat(noise);
  let met: u64 = 0;
  for (let index = (count - 1) & ~1; index >= 0; index -= 2) {
    const offset = usize(index) << 3;
    const before = v128.load(heights + offset);
    const length = f64x2.sub(times, v128.load(clocks + offset));
    const spread = f64x2.mul(noises, f64x2.sqrt(length));
    const drifted = f64x2.sub(before, f64x2.mul(leaks, length));
    const proposed = f64x2.add(drifted, f64x2.mul(spread, drawPair(normals, index)));
    v128.store(carried + offset, proposed);
    const toThreshold = f64x2.mul(f64x2.sub(spans, before), f64x2.sub(spans, proposed));
    const nearest = f64x2.pmin(toThreshold, f64x2.mul(before, proposed));
    const reach = f64x2.mul(f64x2.mul(spread, spread), drawPair(strays, index));
    met = (met << 2) | u64(i64x2.bitmask(f64x2.le(f64x2.add(nearest, nearest), reach)));
  }
  return met & (u64.MAX_VALUE >> u64(RUN - count));
}

/** Carries `count` neurons from their `heights` and `clocks` to `time`. Each is `firstNeuron` plus its entry in `offsets`. */
export function carryRun(firstNeuron: i32, offsets: usize, heights: usize, clocks: usize, count: i32, time: f64): void {
  const strays = takeExponentials(count);
  for (let met = proposeRun(heights, clocks, takeNormals(count), strays, count, time); met !== 0; met &= met - 1) {
    const index = i32(ctz(met));
    const neuron = firstNeuron + get<i32>(offsets, index);
    const stray = f64(get<f32>(strays, index));
    const from = get<f64>(clocks, index);
    put<f64>(
      carried,
      index,
      meetBarriers(neuron, get<f64>(heights, index), get<f64>(carried, index), from, time, stray),
    );
  }
}
