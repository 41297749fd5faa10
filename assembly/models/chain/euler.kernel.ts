import { get, put } from "../../memory";
import { emitSpike } from "../../record/output";
import { Stop } from "../../stop";
import { drawPair, MOST_DRAWS, takeNormals } from "./network/draws";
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

/** Adds leak and noise to two heights, and clips them at the floor. */
// @inline
function stepPair(pair: usize, normals: v128, spreads: v128, drops: v128): v128 {
  const moved = f64x2.add(f64x2.sub(v128.load(pair), drops), f64x2.mul(spreads, normals));
  const clipped = f64x2.pmax(moved, f64x2.splat(0));
  v128.store(pair, clipped);
  return clipped;
}

/** Steps up to `MOST_DRAWS` neighbours, and says whether one of them has reached the threshold. */
// @inline
function stepRun(run: usize, count: i32, spread: f64, drop: f64): bool {
  const normals = takeNormals(count);
  const spreads = f64x2.splat(spread);
  const drops = f64x2.splat(drop);
  let highest = f64x2.splat(0);
  let index = 0;
  for (; index + 4 <= count; index += 4) {
    const quad = run + (usize(index) << 3);
    const first = stepPair(quad, drawPair(normals, index), spreads, drops);
    const second = stepPair(quad + 16, drawPair(normals, index + 2), spreads, drops);
    highest = f64x2.pmax(highest, f64x2.pmax(first, second));
  }
  let fires = v128.any_true(f64x2.ge(highest, f64x2.splat(firingHeight)));
  for (; index < count; index++) {
    const height = get<f64>(run, index) - drop + spread * f64(get<f32>(normals, index));
    put<f64>(run, index, max(height, 0));
    if (height >= firingHeight) fires = true;
  }
  return fires;
}

function stepLayer(layer: i32, spikeTime: f64): void {
  const layerHeights = layerOf(heights, layer);
  const spread = noise * sqrt(dt);
  for (let first = 0; first < n; first += MOST_DRAWS) {
    const count = min(n - first, MOST_DRAWS);
    if (!stepRun(layerHeights + (usize(first) << 3), count, spread, leak * dt)) continue;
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
