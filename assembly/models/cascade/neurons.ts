// Voltages are stored times `growth` = e^(leak t), and so are the threshold and the jumps. Leak then costs
// nothing per neuron. During a cascade, a neuron has fired exactly if it stands at or above the threshold.
import { allocate, allocateArray, get } from "../../memory";
import { uniform } from "../../random/uniform";
import { beginChargedList, charged, chargedCount, createChargedList, isListing, noteCharged } from "./charged";

/** A cell holds an f64 voltage, then the u32 number of the last spike that reached it: one cache miss for both. */
const CELL_BYTES: usize = 12;
/** So that ten jumps of 0.1 reach 1. */
const THRESHOLD_SLACK: f64 = 1e-12;
const MAX_GROWTH: f64 = 1e150;
/** A voltage below this share of the threshold counts as 0, and so never becomes subnormal. */
const NEGLIGIBLE: f64 = 1e-40;

export let cells: usize = 0;
export let neuronCount: i32 = 0;
export let threshold: f64 = 0;
export let growth: f64 = 1;
/** Those that fired in this cascade, in the order in which their spikes act. */
export let queue: usize = 0;

// @inline
export function cellAt(base: usize, neuron: i32): usize {
  return base + usize(neuron) * CELL_BYTES;
}

/** The same for four neurons. */
// @inline
export function cellsAt(base: usize, neurons: v128): v128 {
  return i32x4.add(i32x4.splat(i32(base)), i32x4.mul(neurons, i32x4.splat(i32(CELL_BYTES))));
}

// @inline
export function neuronIn(cell: usize): i32 {
  return i32((cell - cells) / CELL_BYTES);
}

// @inline
export function voltageIn(cell: usize): f64 {
  return load<f64>(cell, 0, 4);
}

// @inline
export function setVoltageIn(cell: usize, voltage: f64): void {
  store<f64>(cell, voltage, 0, 4);
}

/** Loads both ends of a cell, which may lie in two cache lines. */
// @inline
export function touch(cell: usize): i32 {
  return load<i32>(cell) ^ load<i32>(cell, 8);
}

/** Whether this is the first time that the spike picks this cell. */
// @inline
export function claim(cell: usize, spike: u32): bool {
  const last = load<u32>(cell, 8);
  store<u32>(cell, spike, 8);
  return last !== spike;
}

let spikeNumber: u32 = 0;

function forgetClaims(): void {
  for (let neuron = 0; neuron < neuronCount; neuron++) claim(cellAt(cells, neuron), 0);
  spikeNumber = 1;
}

// @inline
export function nextSpikeNumber(): u32 {
  if (++spikeNumber === 0) forgetClaims();
  return spikeNumber;
}

export function createNeurons(count: i32, nominalThreshold: f64, startUniform: bool): void {
  neuronCount = count;
  threshold = nominalThreshold * (1 - THRESHOLD_SLACK);
  cells = allocate(u64(count) * CELL_BYTES);
  queue = allocateArray<i32>(count + 1);
  createChargedList(count);
  if (!startUniform) return;
  for (let neuron = 0; neuron < count; neuron++) setVoltageIn(cellAt(cells, neuron), threshold * uniform());
}

// @inline
function rebaseCell(cell: usize, shrink: f64, least: f64): void {
  const isNegligible = voltageIn(cell) < least;
  setVoltageIn(cell, isNegligible ? 0 : voltageIn(cell) * shrink);
  if (!isNegligible) noteCharged(cell);
}

function rebase(): void {
  const shrink = 1 / growth;
  const least = threshold * NEGLIGIBLE * growth;
  const listed = isListing ? chargedCount : -1;
  beginChargedList();
  if (listed < 0) for (let neuron = 0; neuron < neuronCount; neuron++) rebaseCell(cellAt(cells, neuron), shrink, least);
  // The new list overwrites only what has been read of the old.
  const visit = nextSpikeNumber();
  for (let index = 0; index < listed; index++) {
    const cell = get<usize>(charged, index);
    if (claim(cell, visit)) rebaseCell(cell, shrink, least);
  }
  growth = 1;
}

/** Lets every voltage leak, by dividing it by `factor`. */
// @inline
export function leakBy(factor: f64): void {
  growth *= factor;
  if (growth > MAX_GROWTH) rebase();
}
