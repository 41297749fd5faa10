// Between spikes an Euler step is linear, and the same for all neurons. So steps are composed into a few weights for
// as long as a bound shows that no neuron reaches threshold, and the voltages then take them all in one SIMD pass.
import { allocateArray, get, put } from "../../memory";
import { uniform } from "../../random/uniform";
import { emitSpike } from "../../record/output";
import { Stop } from "../../stop";
import { flushed, Trace } from "./trace";

export * from "../../host";

const WORK_PER_CALL: i64 = 1_000_000;
/** The cost of a step, and of a spike, in neurons of a pass. */
const STEP_WORK: i64 = 20;
const LEAST_SCALE: f64 = 1e-30;
/** Neurons in one turn of the pass. */
const STRIDE: i32 = 4;

let neuronCount: i32 = 0;
let dt: f64 = 0;
let current: f64 = 0;
/** dt / tauMembrane. */
let gain: f64 = 0;
/** P, Q and A. */
let slow: Trace = changetype<Trace>(0);
let fast: Trace = changetype<Trace>(0);
let adaptation: Trace = changetype<Trace>(0);

/** As of the last pass. Since then each has become `voltageWeight` times itself, plus `offset` and the traces' parts. */
let voltages: usize = 0;
let voltageWeight: f64 = 1;
let offset: f64 = 0;
/** No stored voltage is higher. */
let highest: f64 = Infinity;

let steps: i64 = 0;
let firstStep: i64 = 0;
let work: i64 = 0;

export function init(n: i32, step: f64, stepsDone: f64, isFresh: bool): void {
  neuronCount = n;
  dt = step;
  steps = firstStep = i64(stepsDone);
  voltages = allocateArray<f64>(n);
  slow = Trace.create(n);
  fast = Trace.create(n);
  adaptation = Trace.create(n);
  for (let neuron = 0; isFresh && neuron < n; neuron++) put<f64>(voltages, neuron, uniform());
  // The pass runs over these too.
  for (let spare = n; spare < n + STRIDE; spare++) put<f64>(voltages, spare, -Infinity);
}

export function setMembrane(newCurrent: f64, tauMembrane: f64): void {
  current = newCurrent;
  gain = dt / tauMembrane;
}

export function setSynapses(jump: f64, tauDecay: f64, tauRise: f64): void {
  slow.configure(1 - dt / tauDecay, 0, jump);
  fast.configure(1 - dt / tauRise, 0, jump);
}

export function setAdaptation(senderJump: f64, othersJump: f64, tauAdaptation: f64): void {
  adaptation.configure(1 - dt / tauAdaptation, senderJump, othersJump);
}

/** Steps 2 and 3, on the weights. */
// @inline
function composeStep(): void {
  const kept = 1 - gain;
  voltageWeight *= kept;
  offset = kept * offset + gain * (current + slow.shared - fast.shared - adaptation.shared);
  slow.step(kept, gain);
  fast.step(kept, -gain);
  adaptation.step(kept, -gain);
}

/** The same sum as a voltage's, term by term, so that rounding cannot take a voltage past it. */
// @inline
function voltageBound(): f64 {
  return voltageWeight * highest + offset + (slow.mostAdded() + fast.mostAdded() + adaptation.mostAdded());
}

/** Steps 4 and 5 for those of a turn's neurons that are at threshold. */
function fireAmong(first: i32): void {
  for (let neuron = first; neuron < first + STRIDE; neuron++) {
    if (get<f64>(voltages, neuron) < 1) continue;
    put<f64>(voltages, neuron, 0);
    emitSpike(time(), neuron);
    slow.receiveFrom(neuron);
    fast.receiveFrom(neuron);
    adaptation.receiveFrom(neuron);
    work += STEP_WORK;
  }
}

// @inline
function weighted(array: usize, at: usize, weights: v128): v128 {
  return f64x2.mul(v128.load(array + at), weights);
}

/** Lets every voltage take the composed steps, and returns the highest. */
function updateVoltages(): f64 {
  const stored = voltages;
  const ownSlow = slow.own;
  const ownFast = fast.own;
  const ownAdaptation = adaptation.own;
  const weights = f64x2.splat(voltageWeight);
  const offsets = f64x2.splat(offset);
  const slowWeights = f64x2.splat(slow.weight);
  const fastWeights = f64x2.splat(fast.weight);
  const adaptationWeights = f64x2.splat(adaptation.weight);
  let tops = f64x2.splat(-Infinity);
  for (let at: usize = 0, end = usize(neuronCount) << 3; at < end; at += 16) {
    const synaptic = f64x2.add(weighted(ownSlow, at, slowWeights), weighted(ownFast, at, fastWeights));
    const own = f64x2.add(synaptic, weighted(ownAdaptation, at, adaptationWeights));
    const pair = f64x2.add(f64x2.add(weighted(stored, at, weights), offsets), own);
    v128.store(stored + at, pair);
    tops = f64x2.pmax(tops, pair);
  }
  voltageWeight = 1;
  offset = slow.weight = fast.weight = adaptation.weight = 0;
  work += neuronCount;
  return max(f64x2.extract_lane(tops, 0), f64x2.extract_lane(tops, 1));
}

/** Fires the neurons at threshold, and returns the highest voltage that is left. */
function fireAll(): f64 {
  const ones = f64x2.splat(1);
  let tops = f64x2.splat(0);
  for (let first = 0; first < neuronCount; first += STRIDE) {
    const at = voltages + (usize(first) << 3);
    if (v128.any_true(f64x2.ge(f64x2.pmax(v128.load(at), v128.load(at, 16)), ones))) fireAmong(first);
    tops = f64x2.pmax(tops, f64x2.pmax(v128.load(at), v128.load(at, 16)));
  }
  return max(f64x2.extract_lane(tops, 0), f64x2.extract_lane(tops, 1));
}

function rebase(): void {
  for (let neuron = 0; neuron < neuronCount; neuron++) put<f64>(voltages, neuron, flushed(get<f64>(voltages, neuron)));
  slow.rebase(neuronCount);
  fast.rebase(neuronCount);
  adaptation.rebase(neuronCount);
  work += 8 * i64(neuronCount);
}

export function runUntil(until: f64): Stop {
  const lastStep = i64(floor(until / dt + 0.5));
  const pauseAt = work + WORK_PER_CALL;
  while (steps < lastStep) {
    if (work >= pauseAt) return Stop.Paused;
    steps++;
    work += STEP_WORK;
    composeStep();
    const hasFaded = slow.scale * fast.scale * adaptation.scale * voltageWeight < LEAST_SCALE;
    if (voltageBound() < 1 && !hasFaded) continue;
    highest = updateVoltages();
    if (highest >= 1) highest = fireAll();
    if (hasFaded) rebase();
  }
  return Stop.Reached;
}

export function time(): f64 {
  return f64(steps) * dt;
}

export function events(): f64 {
  return f64(steps - firstStep) * f64(neuronCount);
}

/** The variables are numbered v, P, Q, A from 0. */
function traceOf(variable: i32): Trace {
  return variable === 1 ? slow : variable === 2 ? fast : adaptation;
}

function voltageOf(neuron: i32): f64 {
  const own = slow.addedTo(neuron) + fast.addedTo(neuron) + adaptation.addedTo(neuron);
  return voltageWeight * get<f64>(voltages, neuron) + offset + own;
}

/** Writes one variable of `count` neurons to `out`, as f64. */
export function read(variable: i32, first: i32, count: i32, out: usize): void {
  for (let index = 0; index < count; index++) {
    put<f64>(out, index, variable === 0 ? voltageOf(first + index) : traceOf(variable).valueOf(first + index));
  }
}

/** The inverse of `read`, for a kernel that has not yet run. */
export function write(variable: i32, first: i32, count: i32, from: usize): void {
  for (let index = 0; index < count; index++) {
    if (variable === 0) put<f64>(voltages, first + index, get<f64>(from, index));
    else traceOf(variable).setOwn(first + index, get<f64>(from, index));
  }
}
