// Rule 4 without a time step: a piece of path is a Brownian bridge to a proposed end point.

import { get, put } from "../../../memory";
import { exponential } from "../../../random/exponential";
import { uniform } from "../../../random/uniform";
import { drawPair, takeExponentials, takeNormals } from "./draws";
import { firingHeight, leak, noise, resetHeight, span } from "./neurons";
import { addSpike, overflowed } from "./spikes";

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

// A bridge meets a barrier if twice the product of its ends' distances from it is below its variance times a stray,
// which is an exponential draw. A piece is too short to come near both barriers, so one stray serves for both.

/** Two bridges' ends as the floor leaves them: no lower than they lie above their lowest points. */
// @inline
function reflect(before: v128, proposed: v128, reach: v128): v128 {
  const move = f64x2.sub(proposed, before);
  const root = f64x2.sqrt(f64x2.add(f64x2.mul(move, move), f64x2.add(reach, reach)));
  const rise = f64x2.pmin(f64x2.mul(f64x2.add(move, root), f64x2.splat(0.5)), f64x2.splat(firingHeight));
  // Between the kicks of one time a height may be below the floor, and must stay there.
  return f64x2.pmax(proposed, f64x2.add(rise, f64x2.pmin(before, f64x2.splat(0))));
}

/** Adds the spike of a bridge that meets the threshold, and returns its time. */
function fire(neuron: i32, height: f64, proposed: f64, from: f64, to: f64): f64 {
  const share = touchShare(span - height, abs(span - proposed), noise * noise * (to - from));
  const time = min(from + (to - from) * share, to);
  addSpike(time, neuron);
  return time;
}

/** Carries a neuron through a time with no kicks, and returns its height then. */
export function carry(neuron: i32, height: f64, from: f64, to: f64): f64 {
  while (true) {
    const spread = noise * sqrt(to - from);
    const proposed = height - leak * (to - from) + spread * normal();
    const reach = spread * spread * exponential();
    if (2 * (span - height) * (span - proposed) >= reach || overflowed) {
      return f64x2.extract_lane(reflect(f64x2.splat(height), f64x2.splat(proposed), f64x2.splat(reach)), 0);
    }
    from = fire(neuron, height, proposed, from, to);
    height = resetHeight;
  }
}

/** The most neurons that `carryRun` takes: one for each bit of a mask. */
export const RUN: i32 = 64;
/** The heights (f64) that `carryRun` arrives at. */
export const carried: usize = memory.data(RUN * 8, 16);

/** Takes the first step of `carry`, two neurons at once, and returns a mask of those that meet the threshold. */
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
    const reach = f64x2.mul(f64x2.mul(spread, spread), drawPair(strays, index));
    v128.store(carried + offset, reflect(before, proposed, reach));
    const product = f64x2.mul(f64x2.sub(spans, before), f64x2.sub(spans, proposed));
    met = (met << 2) | u64(i64x2.bitmask(f64x2.lt(f64x2.add(product, product), reach)));
  }
  return met & (u64.MAX_VALUE >> u64(RUN - count));
}

/** Carries `count` neurons from their `heights` and `clocks` to `time`. Each is `firstNeuron` plus its entry in `offsets`. */
export function carryRun(firstNeuron: i32, offsets: usize, heights: usize, clocks: usize, count: i32, time: f64): void {
  let met = proposeRun(heights, clocks, takeNormals(count), takeExponentials(count), count, time);
  for (; met !== 0; met &= met - 1) {
    const index = i32(ctz(met));
    const neuron = firstNeuron + get<i32>(offsets, index);
    const fired = fire(neuron, get<f64>(heights, index), get<f64>(carried, index), get<f64>(clocks, index), time);
    put<f64>(carried, index, carry(neuron, resetHeight, fired, time));
  }
}
