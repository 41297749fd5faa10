import { get, put } from "../../memory";
import { exponential } from "../../random/exponential";
import { Stop } from "../../stop";
import { pairAt, RUN, takeNormals } from "./draws";
import { createNeurons, decay, gaps, neuronCount, noise, resetGap, setRules, slotCount, slots } from "./neurons";
import { closeVolley, createVolley, enlist, spreadVolley, volleySize } from "./volley";

export * from "../../host";
export * from "./state";

const NEURON_STEPS_PER_CALL: i32 = 600_000;
/** What a step costs besides its neurons, in neuron-steps. */
const STEP_OVERHEAD: i32 = 16;
/** A crossing inside a step with a chance below e^-37, or 2^-53, is past the reach of any f64 draw. */
const LARGEST_EXPONENT: f64 = 37;

let dt: f64 = 0;
let bridge: bool = false;
let step: f64 = 0;
let firstStep: f64 = 0;

/** By slot within a run, f64: the gap before the step times the gap after it. */
const products: usize = memory.data(RUN * 8, 16);
/** The quads of slots that came near the threshold: the first one's place in the run, times 16, plus a bit for each. */
const nearQuads: usize = memory.data(RUN + 4, 16);

export function init(n: i32, gap: f64, threshold: f64, startTime: f64, stepLength: f64): void {
  dt = stepLength;
  step = firstStep = Math.round(startTime / dt);
  createNeurons(n, gap, threshold, time());
  createVolley();
}

export function setParams(alpha: f64, sigma: f64, y: f64, reset: f64, a: f64, lastOnly: bool, useBridge: bool): void {
  setRules(time(), alpha, sigma, y, reset, a, lastOnly);
  bridge = useBridge;
}

/** Steps `count` slots, a multiple of 4, and returns how many quads hold a product of at most `near`. */
// @inline
function moveGaps(first: i32, count: i32, near: f64): i32 {
  const normals = takeNormals(count);
  const kept = f64x2.splat(1 - decay * dt);
  const spread = f64x2.splat(noise * Math.sqrt(dt));
  const limit = f64x2.splat(near);
  const base = gaps + (usize(first) << 3);
  let found = 0;
  for (let index = 0; index < count; index += 4) {
    const at = base + (usize(index) << 3);
    const draws = normals + (usize(index) << 2);
    const lowBefore = v128.load(at, 0);
    const highBefore = v128.load(at, 16);
    const low = f64x2.add(f64x2.mul(lowBefore, kept), f64x2.mul(spread, pairAt(draws)));
    const high = f64x2.add(f64x2.mul(highBefore, kept), f64x2.mul(spread, pairAt(draws + 8)));
    v128.store(at, low, 0);
    v128.store(at, high, 16);
    const lowProduct = f64x2.mul(lowBefore, low);
    const highProduct = f64x2.mul(highBefore, high);
    v128.store(usize(index) << 3, lowProduct, products);
    v128.store(usize(index) << 3, highProduct, products + 16);
    const lanes = i32x4.bitmask(i32x4.shuffle(f64x2.le(lowProduct, limit), f64x2.le(highProduct, limit), 0, 2, 4, 6));
    // Written either way and kept by counting, as the processor cannot predict which.
    put<i32>(nearQuads, found, (index << 4) | lanes);
    found += i32(lanes !== 0);
  }
  return found;
}

/** A neuron fires with the chance exp(-product / scale), which is certain once its gap is no longer positive. */
function stepOnce(): void {
  const scale = bridge ? 0.5 * noise * noise * dt : 0;
  const end = (slotCount + 3) & ~3;
  for (let first = 0; first < end; first += RUN) {
    const found = moveGaps(first, min(RUN, end - first), LARGEST_EXPONENT * scale);
    for (let quad = 0; quad < found; quad++) {
      const entry = get<i32>(nearQuads, quad);
      for (let lanes = entry & 15; lanes !== 0; lanes &= lanes - 1) {
        const index = (entry >> 4) + ctz(lanes);
        if (get<f64>(products, index) <= scale * exponential()) enlist(first + index);
      }
    }
  }
  step += 1;
  if (volleySize === 0) return;
  spreadVolley(time());
  closeVolley(time(), resetGap, 0);
}

export function runUntil(until: f64): Stop {
  const lastStep = Math.round(until / dt);
  for (let work = 0; step < lastStep; work += neuronCount + STEP_OVERHEAD) {
    if (work >= NEURON_STEPS_PER_CALL) return Stop.Paused;
    stepOnce();
  }
  return Stop.Reached;
}

export function time(): f64 {
  return step * dt;
}

export function events(): f64 {
  return (step - firstStep) * f64(neuronCount);
}

export function readState(first: i32, count: i32, out: usize): void {
  for (let index = 0; index < count; index++) put<f64>(out, index, get<f64>(gaps, get<i32>(slots, first + index)));
}
