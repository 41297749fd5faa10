// modes: Eq. 5 of the paper, stepped exactly at the two nodes of the table around xi. A layer's state is b without b_0 = 1.
import { allocateArray, get, put } from "../../../memory";
import { MODE_BYTES, PHI, RATE, TERM_BYTES } from "./eigenmodes";
import {
  conjugate,
  exp,
  halfToThe,
  halvingsFor,
  im,
  meanExpBetween,
  pair,
  plusProduct,
  re,
  scaled,
  swapped,
  times,
} from "./pairs";
import { createTable, locate, Node, nodeAt, PAIR_BYTES } from "./table";

let decaying: i32 = 0;
/** Of a vector of amplitudes. */
let bytes: usize = 0;
/** The node below xi, and the weight of the one above. */
let below: i32 = 0;
let upperWeight: f64 = 0;
/** At each of the two nodes, times its weight: the step's change of a, and the change for a surplus of 1. */
let changes: usize = 0;
let kicks: usize = 0;

export function createModes(modes: i32): void {
  decaying = modes;
  bytes = usize(8 * modes);
  changes = allocateArray<f64>(2 * modes);
  kicks = allocateArray<f64>(2 * modes);
  createTable(modes);
}

function straddle(xi: f64): void {
  below = locate(xi);
  const lower = nodeAt(below).xi;
  upperWeight = (xi - lower) / (nodeAt(below + 1).xi - lower);
}

// @inline
function weightOf(side: i32): f64 {
  return side === 0 ? 1 - upperWeight : upperWeight;
}

/** Adds to `sum` a pair of rows, from column 1 on, times a vector. `rows` is their place in column 0. */
// @inline
function plusRowsTimes(sum: v128, rows: usize, vector: usize, stride: usize): v128 {
  let odd = f64x2.splat(0);
  for (let at = vector; at < vector + stride; at += 16) {
    odd = plusProduct(odd, v128.load(rows + stride), v128.load64_splat(at));
    rows += 2 * stride;
    sum = plusProduct(sum, v128.load(rows), v128.load64_splat(at, 8));
  }
  return f64x2.add(sum, odd);
}

/** The product of two pairs of coordinates: of complex numbers, or lane by lane. */
// @inline
function product(a: v128, b: v128, isComplex: bool): v128 {
  if (!isComplex) return f64x2.mul(a, b);
  return plusProduct(f64x2.mul(f64x2.shuffle(a, a, 0, 0), b), f64x2.shuffle(a, a, 1, 1), swapped(conjugate(b)));
}

/** e^y - 1: the series for y / 2^n, to 13 digits, and then n doublings. */
// @inline
function growthOf(whole: v128, isComplex: bool): v128 {
  const one = isComplex ? f64x2(1, 0) : f64x2(1, 1);
  const halvings = halvingsFor(abs(re(whole)) + abs(im(whole)));
  const y = scaled(whole, halfToThe(halvings));
  const square = product(y, y, isComplex);
  const low = f64x2.add(scaled(one, 1.0 / 2), scaled(y, 1.0 / 6));
  const middle = f64x2.add(scaled(one, 1.0 / 24), scaled(y, 1.0 / 120));
  const high = f64x2.add(f64x2.add(scaled(one, 1.0 / 720), scaled(y, 1.0 / 5040)), scaled(square, 1.0 / 40320));
  const tail = f64x2.add(middle, product(square, high, isComplex));
  let growth = f64x2.add(y, product(square, f64x2.add(low, product(square, tail, isComplex)), isComplex));
  for (let round = 0; round < halvings; round++) {
    growth = f64x2.add(f64x2.add(growth, growth), product(growth, growth, isComplex));
  }
  return growth;
}

/** The flux at one node. Leaves the changes of the amplitudes for `finishModeStep`. */
// @inline
function stepAt(side: i32, b: usize, elapsed: f64, isComplex: bool): f64 {
  const node = nodeAt(below + side);
  const stride = bytes;
  const weight = weightOf(side);
  const kickScale = weight / elapsed;
  let flux = f64x2.splat(0);
  for (let at: usize = 0, entry = node.pairs; at < stride; at += 16, entry += PAIR_BYTES) {
    const growth = growthOf(scaled(v128.load(entry), elapsed), isComplex);
    const a = plusRowsTimes(v128.load(node.u + at), node.u + at, b, stride);
    const change = product(scaled(a, weight), growth, isComplex);
    flux = plusProduct(flux, change, v128.load(entry, 32));
    v128.store(changes + side * stride + at, change);
    v128.store(kicks + side * stride + at, product(growth, scaled(v128.load(entry, 16), kickScale), isComplex));
  }
  return weight * elapsed * node.stationaryFlux + re(flux) + im(flux);
}

/** Begins a step whose D dt is `elapsed`, and returns its flux. */
export function modeFlux(b: usize, xi: f64, elapsed: f64): f64 {
  straddle(xi);
  let flux: f64 = 0;
  for (let side = 0; side < 2; side++) {
    flux += below + side >= 0 ? stepAt(side, b, elapsed, true) : stepAt(side, b, elapsed, false);
  }
  return flux;
}

/** `surplus` of the layer goes back in at the reset. Only the change passes through U^-1, and so only its rounding. */
export function finishModeStep(b: usize, surplus: f64): void {
  const stride = bytes;
  const change = changes;
  for (let at: usize = 0; at < 2 * stride; at += 16) {
    v128.store(change + at, plusProduct(v128.load(change + at), v128.load(kicks + at), f64x2.splat(surplus)));
  }
  const lower = nodeAt(below).uInverse;
  const upper = nodeAt(below + 1).uInverse;
  for (let at: usize = 0; at < stride; at += 16) {
    const fromLower = plusRowsTimes(v128.load(b + at), lower + at, change, stride);
    v128.store(b + at, plusRowsTimes(fromLower, upper + at, change + stride, stride));
  }
}

export function restModes(b: usize, xi: f64): void {
  straddle(xi);
  for (let index = 0; index < decaying; index++) {
    const lower = get<f64>(nodeAt(below).uInverse, index);
    put<f64>(b, index, lower + upperWeight * (get<f64>(nodeAt(below + 1).uInverse, index) - lower));
  }
}

/** Adds a coordinate's eigenfunction, integrated over each cell. From the threshold down, its terms are geometric. */
function addShares(node: Node, coordinate: i32, amplitude: f64, cells: i32, out: usize): void {
  const mode = node.modes + MODE_BYTES * coordinate;
  for (let term = mode; term < mode + MODE_BYTES; term += TERM_BYTES) {
    const across = scaled(v128.load(term + RATE), 1 / f64(cells));
    const ratio = exp(across);
    const mean = meanExpBetween(across, f64x2.splat(0), ratio, pair(1, 0));
    let share = scaled(times(v128.load(term + PHI), mean), amplitude / f64(cells));
    for (let cell = cells - 1; cell >= 0 && abs(re(share)) + abs(im(share)) > 1e-30; cell--) {
      put<f64>(out, cell, get<f64>(out, cell) + re(share));
      share = times(share, ratio);
    }
  }
}

export function writeModeShares(b: usize, xi: f64, cells: i32, out: usize): void {
  straddle(xi);
  memory.fill(out, 0, usize(8 * cells));
  for (let side = 0; side < 2; side++) {
    const node = nodeAt(below + side);
    addShares(node, 0, weightOf(side), cells, out);
    for (let index = 0; index < decaying; index += 2) {
      const rows = node.u + usize(8 * index);
      const a = scaled(plusRowsTimes(v128.load(rows), rows, b, bytes), weightOf(side));
      addShares(node, index + 1, re(a), cells, out);
      addShares(node, index + 2, im(a), cells, out);
    }
  }
}
