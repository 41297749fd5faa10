// fokker-planck. The grid is folded: in each pair, lane 0 counts nodes up from the floor and lane 1 down from the
// threshold. A tridiagonal solve then runs in from both ends at once, meets in the middle, and runs back out.
// An odd grid starts lane 1 at the threshold itself, which absorbs. The solves count node 0 double, as it is half as wide.
import { allocate } from "../../../memory";
import { im, pair, plusProduct, re, realExp, scaled, swapped } from "./pairs";

/** Of the two-stage, second-order, L-stable implicit Runge-Kutta step. */
const GAMMA: f64 = 1 - Math.SQRT1_2;
const EXTRAPOLATION: f64 = (1 - GAMMA) / GAMMA;
/** Added to each mass, so that a density's tails never turn subnormal and slow. */
const DUST: f64 = 1e-150;
/** The least rate of a move. A flux below it may be only dust, and counts as 0. */
const NEGLIGIBLE: f64 = 1e-100;
const ABSORBING: f64 = 1e100;

let bins: i32 = 0;
let bytes: usize = 0;
/** Where the flux re-enters, and the solution for that as the right-hand side. */
let source: usize = 0;
let response: usize = 0;
let stage: usize = 0;
/** For each pair of nodes: 1 / pivot, and that times the rates toward the middle and away from it. */
let inversePivots: usize = 0;
let inward: usize = 0;
let outward: usize = 0;
/** The two lanes' middle nodes solve t = pivot q - rate q', where q' is the other lane's. These invert that. */
const meeting: usize = memory.data(32, 16);
/** How much of `response` the second stage's solution still lacks. */
let returning: f64 = 0;

export function gridBytes(): i32 {
  return i32(bytes);
}

export function massAddress(masses: usize, node: i32): usize {
  const pairs = (bins + 1) >> 1;
  return masses + usize(node < pairs ? 16 * node : 16 * (2 * pairs - 1 - node) + 8);
}

export function createGrid(nodes: i32, resetHeight: f64): void {
  bins = nodes;
  bytes = usize(16 * ((bins + 1) >> 1));
  source = allocate(bytes);
  response = allocate(bytes);
  stage = allocate(bytes);
  inversePivots = allocate(bytes);
  inward = allocate(bytes);
  outward = allocate(bytes);
  const entry = min(f64(bins) * resetHeight, f64(bins - 1));
  for (let node = 0; node < bins; node++) store<f64>(massAddress(source, node), max(0, 1 - abs(f64(node) - entry)));
}

/** The flux is constant above the reset and zero below it. The powers are arranged so that none overflows. */
export function restGrid(masses: usize, xi: f64): void {
  const slope = (2 * xi) / f64(bins);
  let through: f64 = 1;
  let sum: f64 = 0;
  let total: f64 = 0;
  for (let node = bins - 1; node >= 0; node--) {
    sum += through * realExp(slope * f64(bins - 1 - node));
    const mass = node === 0 ? sum / 2 : sum * realExp(slope * f64(node));
    store<f64>(massAddress(masses, node), mass);
    total += mass;
    through -= load<f64>(massAddress(source, node));
  }
  for (let at = masses; at < masses + bytes; at += 16) v128.store(at, scaled(v128.load(at), 1 / total));
}

/** A pivot is the inward rate plus what stays. Nothing is subtracted, so mass is kept however stiff the step. */
function factor(up: f64, down: f64): void {
  const toMiddle = pair(up, down);
  const toEnd = pair(down, up);
  const one = f64x2.splat(1);
  let staying = pair(0.5, bins & 1 ? ABSORBING : 1 + up);
  let inverse = one;
  let at: usize = 0;
  while (true) {
    inverse = f64x2.div(one, f64x2.add(toMiddle, staying));
    storeFactors(at, inverse, toMiddle, toEnd);
    at += 16;
    const next = plusProduct(one, f64x2.mul(toEnd, staying), inverse);
    // The pivots converge geometrically, to within rounding.
    const isSettled = i64x2.all_true(f64x2.le(f64x2.abs(f64x2.sub(next, staying)), scaled(next, f64.EPSILON)));
    if (at === bytes || isSettled) break;
    staying = next;
  }
  for (; at < bytes; at += 16) storeFactors(at, inverse, toMiddle, toEnd);
  const determinant = re(staying) * im(staying) + up * im(staying) + down * re(staying);
  v128.store(meeting, scaled(swapped(f64x2.add(toMiddle, staying)), 1 / determinant));
  v128.store(meeting, scaled(toEnd, 1 / determinant), 16);
}

// @inline
function storeFactors(at: usize, inverse: v128, toMiddle: v128, toEnd: v128): void {
  v128.store(inversePivots + at, inverse);
  v128.store(inward + at, f64x2.mul(toMiddle, inverse));
  v128.store(outward + at, f64x2.mul(toEnd, inverse));
}

/** Takes in a node's right-hand side, leaves the sum in `out`, and returns what passes on toward the middle. */
// @inline
function eliminate(out: usize, rightSide: v128, carried: v128, passing: v128): v128 {
  const sum = f64x2.add(f64x2.add(rightSide, f64x2.splat(DUST)), carried);
  v128.store(out, sum);
  return f64x2.mul(sum, passing);
}

// @inline
function meet(middle: usize): v128 {
  const sums = v128.load(middle);
  const solved = plusProduct(f64x2.mul(sums, v128.load(meeting)), swapped(sums), v128.load(meeting, 16));
  v128.store(middle, solved);
  return solved;
}

// @inline
function substitute(out: usize, inner: v128, inverse: v128, passing: v128): v128 {
  const solved = plusProduct(f64x2.mul(v128.load(out), inverse), inner, passing);
  v128.store(out, solved);
  return solved;
}

// @inline
function halveFloor(masses: usize): void {
  store<f64>(masses, load<f64>(masses) / 2);
}

/** Solves for `stage` and `response` together, and returns the mass of `response`. */
function solveFirstStage(masses: usize): f64 {
  const first = stage;
  const second = response;
  const entry = source;
  const passingIn = inward;
  const passingOut = outward;
  const inverses = inversePivots;
  const end = bytes;
  let a = f64x2.splat(0);
  let b = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const passing = v128.load(passingIn + at);
    a = eliminate(first + at, v128.load(masses + at), a, passing);
    b = eliminate(second + at, v128.load(entry + at), b, passing);
  }
  a = meet(first + end - 16);
  b = meet(second + end - 16);
  let total = b;
  for (let at = end - 16; at > 0; ) {
    at -= 16;
    const inverse = v128.load(inverses + at);
    const passing = v128.load(passingOut + at);
    a = substitute(first + at, a, inverse, passing);
    b = substitute(second + at, b, inverse, passing);
    total = f64x2.add(total, b);
  }
  halveFloor(first);
  halveFloor(second);
  return re(total) + im(total) - load<f64>(second);
}

/** The first stage's solution is `stage` plus `returned` times `response`. */
function solveSecondStage(masses: usize, returned: f64): void {
  const first = stage;
  const second = response;
  const passingIn = inward;
  const passingOut = outward;
  const inverses = inversePivots;
  const end = bytes;
  const share = f64x2.splat(returned);
  const extrapolation = f64x2.splat(EXTRAPOLATION);
  let carried = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const before = v128.load(masses + at);
    const change = f64x2.sub(plusProduct(v128.load(first + at), share, v128.load(second + at)), before);
    carried = eliminate(masses + at, plusProduct(before, extrapolation, change), carried, v128.load(passingIn + at));
  }
  carried = meet(masses + end - 16);
  for (let at = end - 16; at > 0; ) {
    at -= 16;
    carried = substitute(masses + at, carried, v128.load(inverses + at), v128.load(passingOut + at));
  }
  halveFloor(masses);
}

function bernoulli(y: f64): f64 {
  return y === 0 ? 1 : y / Math.expm1(y);
}

/** Begins a step whose D dt is `elapsed`, and returns its flux. */
export function gridFlux(masses: usize, xi: f64, elapsed: f64): f64 {
  const scale = GAMMA * elapsed * f64(bins) * f64(bins);
  const slope = (2 * xi) / f64(bins);
  const up = max(scale * bernoulli(-slope), NEGLIGIBLE);
  factor(up, max(scale * bernoulli(slope), NEGLIGIBLE));
  // By Sherman and Morrison, what leaves at the top returns as `response`, and part of that leaves again.
  const top = massAddress(0, bins - 1);
  const leaving = up / solveFirstStage(masses);
  const returned = leaving * load<f64>(stage + top);
  solveSecondStage(masses, returned);
  returning = leaving * load<f64>(masses + top);
  const flux = EXTRAPOLATION * returned + returning;
  return abs(flux) < NEGLIGIBLE ? 0 : flux;
}

/** `surplus` of the layer goes back in at the reset. */
export function finishGridStep(masses: usize, surplus: f64): void {
  const second = response;
  const entry = source;
  const end = bytes;
  const share = f64x2.splat(returning);
  const moved = f64x2.splat(surplus);
  for (let at: usize = 0; at < end; at += 16) {
    const mass = plusProduct(v128.load(masses + at), share, v128.load(second + at));
    v128.store(masses + at, plusProduct(mass, moved, f64x2.sub(v128.load(entry + at), mass)));
  }
}
