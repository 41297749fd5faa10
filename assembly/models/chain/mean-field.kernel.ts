// Both mean fields of the chain. Layers count from 0, which is L1.
import { allocateArray, get, put } from "../../memory";
import { normal } from "../../random/normal";
import { poisson } from "../../random/poisson";
import { emitFlux } from "../../record/output";
import { Stop } from "../../stop";
import { createGrid, finishGridStep, gridBytes, gridFlux, massAddress, restGrid } from "./mean-field/grid";
import { createModes, finishModeStep, modeFlux, restModes, writeModeShares } from "./mean-field/modes";
import { settle, stationaryCv, stationaryRate } from "./mean-field/stationary";
import { HIGHEST_XI, LOWEST_XI } from "./mean-field/table";

export * from "../../host";

/** src/models/chain/mean-field/layer.ts has the same numbers. */
enum Failure {
  Runaway = 3,
  OutOfRange = 4,
  Diverged = 5,
}

const HIGHEST_RATE: f64 = 1e12;
/** In updates of one node of the grid. */
const WORK_PER_CALL: i32 = 200_000;

let layers: i32 = 0;
let usesModes: bool = false;
/** Bins, or decaying modes. */
let order: i32 = 0;
let dt: f64 = 0;
let steps: f64 = 0;
let firstStep: f64 = 0;

let span: f64 = 0;
/** From reset to threshold, and from floor to reset, as shares of the span. */
let gap: f64 = 0;
let resetHeight: f64 = 0;
let inputRate: f64 = 0;
let gain: f64 = 0;
let leak: f64 = 0;
let ownVariance: f64 = 0;
/** 0 without finite-size noise. */
let neurons: f64 = 0;
let isGaussian: bool = false;

let states: usize = 0;
let stateBytes: i32 = 0;
let debt: usize = 0;
let lastXi: usize = 0;
let variancePerHz: usize = 0;
/** Spikes per neuron in this step, from L0 on. */
let sent: usize = 0;
let faultyLayer: i32 = 0;
let faultyXi: f64 = 0;

export function setVoltages(threshold: f64, reset: f64, floor: f64): void {
  span = threshold - floor;
  gap = (threshold - reset) / span;
  resetHeight = (reset - floor) / span;
}

export function init(layerCount: i32, byModes: bool, resolution: i32, step: f64, startStep: f64): void {
  layers = layerCount;
  usesModes = byModes;
  order = resolution;
  dt = step;
  steps = firstStep = startStep;
  if (usesModes) createModes(order);
  else createGrid(order, resetHeight);
  stateBytes = usesModes ? 8 * order : gridBytes();
  states = allocateArray<u8>(layers * stateBytes);
  debt = allocateArray<f64>(layers);
  lastXi = allocateArray<f64>(layers);
  variancePerHz = allocateArray<f64>(layers);
  sent = allocateArray<f64>(layers + 1);
}

/** One Hz of Poisson input brings the drift `summedWeight` and the variance `shot`. */
export function setInput(rate: f64, summedWeight: f64, shot: f64, drain: f64, noise: f64, rescale: bool): void {
  inputRate = rate;
  gain = summedWeight;
  leak = drain;
  ownVariance = noise * noise;
  let cv: f64 = 1;
  for (let layer = 0; layer < layers; layer++) {
    const perHz = rescale && cv >= 0 ? shot * cv * cv : shot;
    put<f64>(variancePerHz, layer, perHz);
    settle(gain * rate - leak, perHz * rate + ownVariance, span, gap);
    rate = stationaryRate;
    cv = stationaryCv;
  }
}

export function setCounting(count: f64, gaussian: bool): void {
  neurons = count;
  isGaussian = gaussian;
}

// @inline
function stateOf(layer: i32): usize {
  return states + usize(layer * stateBytes);
}

/** Makes every layer stationary for no input. */
export function rest(): void {
  const xi = (-leak * span) / ownVariance;
  for (let layer = 0; layer < layers; layer++) {
    put<f64>(lastXi, layer, xi);
    if (usesModes) restModes(stateOf(layer), xi);
    else restGrid(stateOf(layer), xi);
  }
}

/** The spikes per neuron that a finite layer gives, when so many are expected. */
function counted(expected: f64): f64 {
  if (neurons === 0) return expected;
  if (isGaussian) return max(0, expected + normal() * Math.sqrt(expected / neurons));
  return poisson(neurons * expected) / neurons;
}

/** Returns a `Failure`, or 0. */
// @inline
function stepLayer(layer: i32): i32 {
  const rate = get<f64>(sent, layer) / dt;
  const variance = get<f64>(variancePerHz, layer) * rate + ownVariance;
  const xi = ((gain * rate - leak) * span) / variance;
  faultyXi = xi;
  if (usesModes && !(xi >= LOWEST_XI && xi <= HIGHEST_XI)) return Failure.OutOfRange;
  put<f64>(lastXi, layer, xi);

  const state = stateOf(layer);
  const elapsed = variance * (dt / (2 * span * span));
  const owed = (usesModes ? modeFlux(state, xi, elapsed) : gridFlux(state, xi, elapsed)) + get<f64>(debt, layer);
  if (!(owed > -1)) return Failure.Diverged;
  if (owed > HIGHEST_RATE * dt) return Failure.Runaway;
  const expected = max(owed, 0);
  const output = counted(expected);
  put<f64>(debt, layer, min(owed, 0));
  put<f64>(sent, layer + 1, output);
  if (usesModes) finishModeStep(state, output - expected);
  else finishGridStep(state, output - expected);
  return 0;
}

export function runUntil(until: f64): i32 {
  const last = Math.round(until / dt);
  const workPerStep = layers * (usesModes ? order * (order + 6) : order + 20);
  for (let work = 0; steps < last; work += workPerStep) {
    if (work >= WORK_PER_CALL) return Stop.Paused;
    put<f64>(sent, 0, counted(inputRate * dt));
    for (let layer = 0; layer < layers; layer++) {
      const failure = stepLayer(layer);
      faultyLayer = layer;
      if (failure !== 0) return failure;
    }
    for (let layer = 0; layer <= layers; layer++) emitFlux(steps * dt, (steps + 1) * dt, layer, get<f64>(sent, layer));
    steps++;
  }
  return Stop.Reached;
}

export function time(): f64 {
  return steps * dt;
}

export function events(): f64 {
  return (steps - firstStep) * f64(layers * order);
}

export function debts(): usize {
  return debt;
}

export function xis(): usize {
  return lastXi;
}

export function failedLayer(): i32 {
  return faultyLayer;
}

export function failedXi(): f64 {
  return faultyXi;
}

function entryOf(layer: i32, index: i32): usize {
  return usesModes ? stateOf(layer) + usize(8 * index) : massAddress(stateOf(layer), index);
}

/** Masses in the order of the nodes, or amplitudes. */
export function readState(layer: i32, first: i32, count: i32, out: usize): void {
  for (let index = 0; index < count; index++) put<f64>(out, index, load<f64>(entryOf(layer, first + index)));
}

export function writeState(layer: i32, first: i32, count: i32, from: usize): void {
  for (let index = 0; index < count; index++) store<f64>(entryOf(layer, first + index), get<f64>(from, index));
}

export function readModeShares(layer: i32, cells: i32, out: usize): void {
  writeModeShares(stateOf(layer), get<f64>(lastXi, layer), cells, out);
}
