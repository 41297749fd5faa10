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
/** A neuron fires with the chance exp(-before * after / bridgeScale). It is 0 without the bridge. */
let bridgeScale: f64 = 0;
let step: f64 = 0;
let firstStep: f64 = 0;

/** The step's three constants, each in both lanes. V8 would work them out again inside the loop, but never a load. */
const constants: usize = memory.data(48, 16);
/** The first slot of each quad in a run that came near the threshold, as i32. */
const nearQuads: usize = memory.data(RUN, 16);
/** For each of those quads, four f64: the gap before the step times the gap after it. */
const products: usize = memory.data(RUN * 8, 16);

export function init(n: i32, gap: f64, threshold: f64, startTime: f64, stepLength: f64): void {
  dt = stepLength;
  step = firstStep = Math.round(startTime / dt);
  createNeurons(n, gap, threshold, time());
  createVolley();
}

export function setParams(alpha: f64, sigma: f64, y: f64, reset: f64, a: f64, lastOnly: bool, useBridge: bool): void {
  setRules(time(), alpha, sigma, y, reset, a, lastOnly);
  bridgeScale = useBridge ? 0.5 * noise * noise * dt : 0;
  v128.store(constants, f64x2.splat(1 - decay * dt), 0);
  v128.store(constants, f64x2.splat(noise * Math.sqrt(dt)), 16);
  v128.store(constants, f64x2.splat(LARGEST_EXPONENT * bridgeScale), 32);
}

/** Steps `count` slots, a multiple of 4, and returns how many quads came near the threshold. */
// @inline
function moveGaps(first: i32, count: i32): i32 {
  const normals = takeNormals(count);
  const kept = v128.load(constants, 0);
  const spread = v128.load(constants, 16);
  const limit = v128.load(constants, 32);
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
    if (!v128.any_true(v128.or(f64x2.le(lowProduct, limit), f64x2.le(highProduct, limit)))) continue;
    v128.store(usize(found) << 5, lowProduct, products);
    v128.store(usize(found) << 5, highProduct, products + 16);
    put<i32>(nearQuads, found++, first + index);
  }
  return found;
}

/** A bit for each of four f64 that is at most `limit`. */
// @inline
function lanesAtMost(quad: usize, limit: f64): i32 {
  const limits = f64x2.splat(limit);
  return (
    i64x2.bitmask(f64x2.le(v128.load(quad, 0), limits)) | (i64x2.bitmask(f64x2.le(v128.load(quad, 16), limits)) << 2)
  );
}

function stepOnce(): void {
  const near = LARGEST_EXPONENT * bridgeScale;
  const end = (slotCount + 3) & ~3;
  for (let first = 0; first < end; first += RUN) {
    const found = moveGaps(first, min(RUN, end - first));
    for (let quad = 0; quad < found; quad++) {
      for (let lanes = lanesAtMost(products + (usize(quad) << 5), near); lanes !== 0; lanes &= lanes - 1) {
        const lane = ctz(lanes);
        // A gap that is no longer positive passes this for certain.
        if (get<f64>(products, 4 * quad + lane) <= bridgeScale * exponential())
          enlist(get<i32>(nearQuads, quad) + lane);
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
