// The eigenmodes at xi_j = sinh(0.01 (j + 1/2)), with the matrices U_j: for a = U b, the amplitudes b do not feel a
// change of xi. The table grows from node 0, where U = I, as far as a run needs. All its matrices are real.
import { allocate, allocateArray, get, put } from "../../../memory";
import { MODE_BYTES, oscillatingShift, overlap, relaxingShift, writeMode } from "./eigenmodes";
import { conjugate, over, pair, re, realExp, realLog, times } from "./pairs";

export const LOWEST_XI: f64 = -10;
export const HIGHEST_XI: f64 = 1e9;
const SPACING: f64 = 0.01;
/** Enough for that range. */
const NODES_BELOW: i32 = 302;
const NODES_ABOVE: i32 = 2144;

/** Coordinate 0 is the stationary mode. The others come in pairs: a complex amplitude if xi > 0, else two real ones. */
export class Node {
  xi: f64 = 0;
  stationaryFlux: f64 = 0;
  /** For each pair: s, 1 / s, and the weights that turn a change of the amplitudes into flux. */
  pairs: usize = 0;
  /** By columns, without row 0, which is (1, 0, ...). */
  u: usize = 0;
  uInverse: usize = 0;
  /** The terms of each coordinate. */
  modes: usize = 0;
}

export const PAIR_BYTES: usize = 48;

let decaying: i32 = 0;
let nodes: usize = 0;
let lowest: i32 = 0;
let highest: i32 = -1;
/** Room for three matrices of the same shape as `u`. */
let rise: usize = 0;
let fall: usize = 0;
let work: usize = 0;

function newMatrix(): usize {
  return allocateArray<f64>(decaying * (decaying + 1));
}

// @inline
function cell(matrix: usize, row: i32, column: i32): usize {
  return matrix + usize(8 * (column * decaying + row - 1));
}

export function createTable(modes: i32): void {
  decaying = modes;
  nodes = allocateArray<usize>(NODES_BELOW + NODES_ABOVE);
  rise = newMatrix();
  fall = newMatrix();
  work = newMatrix();
}

function writeIdentity(matrix: usize): void {
  memory.fill(matrix, 0, usize(8 * decaying * (decaying + 1)));
  for (let row = 1; row <= decaying; row++) store<f64>(cell(matrix, row, row), 1);
}

function writeOverlaps(matrix: usize, to: Node, from: Node): void {
  for (let column = 0; column <= decaying; column++) {
    for (let row = 1; row <= decaying; row++) {
      store<f64>(cell(matrix, row, column), overlap(to.modes + MODE_BYTES * row, from.modes + MODE_BYTES * column));
    }
  }
}

/** Adds `factor` times row `from` to row `to`. */
function addRow(matrix: usize, to: i32, from: i32, factor: f64): void {
  for (let column = 0; column <= decaying; column++) {
    const entry = cell(matrix, to, column);
    store<f64>(entry, load<f64>(entry) + factor * load<f64>(cell(matrix, from, column)));
  }
}

/** By Gauss-Jordan elimination. In place of a swap, the row with the largest entry is added to the pivot's. */
function writeInverse(inverse: usize, matrix: usize): void {
  memory.copy(work, matrix, usize(8 * decaying * (decaying + 1)));
  writeIdentity(inverse);
  for (let row = 1; row <= decaying; row++) store<f64>(cell(inverse, row, 0), -load<f64>(cell(matrix, row, 0)));
  for (let column = 1; column <= decaying; column++) {
    let best = column;
    for (let row = column + 1; row <= decaying; row++) {
      if (abs(load<f64>(cell(work, row, column))) > abs(load<f64>(cell(work, best, column)))) best = row;
    }
    const pivot = cell(work, column, column);
    if (best !== column)
      combine(inverse, column, best, copysign(1, load<f64>(pivot) * load<f64>(cell(work, best, column))));
    for (let row = 1; row <= decaying; row++) {
      if (row !== column) combine(inverse, row, column, -load<f64>(cell(work, row, column)) / load<f64>(pivot));
    }
  }
  for (let column = 0; column <= decaying; column++) {
    for (let row = 1; row <= decaying; row++) {
      const entry = cell(inverse, row, column);
      store<f64>(entry, load<f64>(entry) / load<f64>(cell(work, row, row)));
    }
  }
}

function combine(inverse: usize, to: i32, from: i32, factor: f64): void {
  addRow(work, to, from, factor);
  addRow(inverse, to, from, factor);
}

function writeProduct(product: usize, left: usize, right: usize): void {
  for (let column = 0; column <= decaying; column++) {
    for (let row = 1; row <= decaying; row++) {
      let sum = column === 0 ? load<f64>(cell(left, row, 0)) : 0;
      for (let inner = 1; inner <= decaying; inner++) {
        sum += load<f64>(cell(left, row, inner)) * load<f64>(cell(right, inner, column));
      }
      store<f64>(cell(product, row, column), sum);
    }
  }
}

/** s = zeta^2 - xi^2. */
function eigenvalue(xi: f64, shift: v128): v128 {
  return times(shift, f64x2.add(shift, pair(2 * xi, 0)));
}

function writePair(node: Node, k: i32): void {
  const xi = node.xi;
  const one = f64x2(1, 0);
  const turn = 2 * Math.PI * f64(k);
  const mode = node.modes + MODE_BYTES * (2 * k - 1);
  const entry = node.pairs + PAIR_BYTES * (k - 1);
  if (xi > 0) {
    // a phi and its conjugate add up to (Re a) Re (2 phi) + (Im a) Re (2 i phi).
    const shift = oscillatingShift(xi, turn);
    const s = eigenvalue(xi, shift);
    v128.store(entry, s);
    v128.store(entry, over(one, s), 16);
    v128.store(entry, conjugate(over(writeMode(mode, xi, shift, one, f64x2(2, 0)), s)), 32);
    writeMode(mode + MODE_BYTES, xi, shift, f64x2(0, -1), f64x2(0, 2));
    return;
  }
  for (let lane: usize = 0; lane < 2; lane++) {
    const shift = relaxingShift(xi, turn, lane === 0 ? 1 : -1);
    const s = re(eigenvalue(xi, shift));
    store<f64>(entry + 8 * lane, s);
    store<f64>(entry + 8 * lane, 1 / s, 16);
    store<f64>(entry + 8 * lane, re(writeMode(mode + MODE_BYTES * lane, xi, shift, one, one)) / s, 32);
  }
}

function build(index: i32): void {
  const node = changetype<Node>(allocate(offsetof<Node>()));
  put<usize>(nodes, NODES_BELOW + index, changetype<usize>(node));
  node.pairs = allocate((PAIR_BYTES * decaying) / 2);
  node.u = newMatrix();
  node.uInverse = newMatrix();
  node.modes = allocate(MODE_BYTES * (decaying + 1));
  const growth = realExp(SPACING * (f64(index) + 0.5));
  node.xi = (growth - 1 / growth) / 2;
  node.stationaryFlux = re(writeMode(node.modes, node.xi, pair(abs(node.xi) - node.xi, 0), f64x2(1, 0), f64x2(1, 0)));
  for (let k = 1; k <= decaying / 2; k++) writePair(node, k);

  if (index === 0) writeIdentity(node.u);
  else {
    const neighbour = nodeAt(index > 0 ? index - 1 : index + 1);
    const below = index > 0 ? neighbour : node;
    const above = index > 0 ? node : neighbour;
    writeOverlaps(rise, below, above);
    writeInverse(fall, rise);
    writeOverlaps(rise, above, below);
    for (let at = 0; at < decaying * (decaying + 1); at++)
      put<f64>(rise, at, (get<f64>(rise, at) + get<f64>(fall, at)) / 2);
    if (index < 0) writeInverse(fall, rise);
    writeProduct(node.u, index > 0 ? rise : fall, neighbour.u);
  }
  writeInverse(node.uInverse, node.u);
}

// @inline
export function nodeAt(index: i32): Node {
  return changetype<Node>(get<usize>(nodes, NODES_BELOW + index));
}

/** The index of the node below xi. That node and the next exist afterwards. */
export function locate(xi: f64): i32 {
  const asinh = copysign(realLog(abs(xi) + Math.sqrt(xi * xi + 1)), xi);
  const index = i32(floor(asinh * (1 / SPACING) - 0.5));
  while (highest <= max(index, -1)) build(++highest);
  while (lowest > index) build(--lowest);
  return index;
}
