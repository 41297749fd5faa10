import { get, put } from "../../memory";
import { emitSpike } from "../../record/output";
import { Stop } from "../../stop";
import { MOST_DRAWS, takeNormals } from "./network/draws";
import { addInputUntil, drawInputAfter } from "./network/input";
import {
  firingHeight,
  heights,
  kickExc,
  kickInh,
  layerOf,
  layers,
  leak,
  n,
  noise,
  resetHeight,
  rough,
  roughQuad,
  setDynamics,
} from "./network/neurons";
import { addSpike, found, foundCount, keepFound, neuronOf, overflowed, timeOf } from "./network/spikes";
import { inDegree, listStart, targetAt, targetBytes, targetMask } from "./network/wiring";

export * from "../../host";
export * from "./network/exports";

/** In neuron-steps and kicks. */
const WORK_PER_CALL: f64 = 600_000;

let dt: f64 = 0;
let firstStep: f64 = 0;
let steps: f64 = 0;

export function begin(stepLength: f64, stepsDone: f64): void {
  dt = stepLength;
  firstStep = stepsDone;
  steps = stepsDone;
  drawInputAfter(time());
}

export function setParams(drift: f64, sigma: f64, exc: f64, inh: f64, inputRate: f64): void {
  setDynamics(drift, sigma, exc, inh, inputRate);
  drawInputAfter(time());
}

function kickList(list: i32, kick: f64, layerHeights: usize): void {
  const stride = targetBytes;
  const mask = targetMask;
  for (let at = listStart(list), end = listStart(list + 1); at < end; at += stride) {
    const target = targetAt(at, mask);
    put<f64>(layerHeights, target, get<f64>(layerHeights, target) + kick);
  }
}

/** Adds leak and noise to pair number `index` of some heights, and clips them at the floor. */
// @inline
function stepPair(pairs: usize, normals: usize, index: usize, spreads: v128, drops: v128): v128 {
  const draws = f64x2.promote_low_f32x4(v128.load64_zero(normals + 8 * index));
  const moved = f64x2.add(f64x2.sub(v128.load(pairs + 16 * index), drops), f64x2.mul(spreads, draws));
  const clipped = f64x2.pmax(moved, f64x2.splat(0));
  v128.store(pairs + 16 * index, clipped);
  return clipped;
}

/** The spread of a step's noise, and its leak (f64). Loaded from here, they stay in registers through a loop. */
const perStep: usize = memory.data(16, 16);

/** Steps up to `MOST_DRAWS` neighbours, and says whether one of them may have reached the threshold. */
// @inline
function stepRun(run: usize, count: i32): bool {
  const normals = takeNormals(count);
  const spreads = v128.load64_splat(perStep);
  const drops = v128.load64_splat(perStep, 8);
  let highest = i32x4.splat(0);
  let index = count & ~7;
  for (let pairs = run, draws = normals, end = run + (usize(index) << 3); pairs < end; pairs += 64, draws += 32) {
    const first = roughQuad(stepPair(pairs, draws, 0, spreads, drops), stepPair(pairs, draws, 1, spreads, drops));
    const second = roughQuad(stepPair(pairs, draws, 2, spreads, drops), stepPair(pairs, draws, 3, spreads, drops));
    highest = i32x4.max_s(highest, i32x4.max_s(first, second));
  }
  let fires = v128.any_true(i32x4.ge_s(highest, i32x4.splat(rough(firingHeight))));
  for (; index < count; index++) {
    const height = get<f64>(run, index) - get<f64>(perStep, 1) + get<f64>(perStep, 0) * f64(get<f32>(normals, index));
    put<f64>(run, index, max(height, 0));
    if (height >= firingHeight) fires = true;
  }
  return fires;
}

function stepLayer(layer: i32, spikeTime: f64): void {
  const layerHeights = layerOf(heights, layer);
  for (let first = 0; first < n; first += MOST_DRAWS) {
    const count = min(n - first, MOST_DRAWS);
    if (!stepRun(layerHeights + (usize(first) << 3), count)) continue;
    for (let target = first; target < first + count; target++) {
      if (get<f64>(layerHeights, target) < firingHeight) continue;
      put<f64>(layerHeights, target, resetHeight);
      addSpike(spikeTime, layer * n + target);
    }
  }
}

function emitFound(first: i32, end: i32): void {
  for (let spike = first; spike < end; spike++) emitSpike(timeOf(found, spike), neuronOf(found, spike));
}

function step(): void {
  const middle = (steps + 0.5) * dt;
  keepFound(0);
  addInputUntil(middle);
  const earlyInputs = foundCount;
  addInputUntil((steps + 1) * dt);
  const inputs = foundCount;
  for (let layer = 1, spike = 0; layer <= layers && !overflowed; layer++) {
    for (; spike < foundCount; spike++) {
      kickList(2 * neuronOf(found, spike), kickExc, layerOf(heights, layer));
      kickList(2 * neuronOf(found, spike) + 1, kickInh, layerOf(heights, layer));
    }
    stepLayer(layer, middle);
  }
  if (overflowed) return;
  // The input keeps its exact times, so the others' spikes fall in its midst.
  emitFound(0, earlyInputs);
  emitFound(inputs, foundCount);
  emitFound(earlyInputs, inputs);
  steps++;
}

/** Takes steps until `lastStep` are done in all. */
export function stepUntil(lastStep: f64): Stop {
  put<f64>(perStep, 0, noise * sqrt(dt));
  put<f64>(perStep, 1, leak * dt);
  for (let work: f64 = 0; steps < lastStep; work += f64(layers * (n + 16)) + f64(foundCount) * f64(inDegree + 8)) {
    if (work > WORK_PER_CALL) return Stop.Paused;
    step();
    if (overflowed) return Stop.Failed;
  }
  return Stop.Reached;
}

export function time(): f64 {
  return steps * dt;
}

export function events(): f64 {
  return (steps - firstStep) * f64(n * layers);
}
