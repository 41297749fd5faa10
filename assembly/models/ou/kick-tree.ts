// Finds who crosses next in O(log n), while kicks are only written down at the first slot that they reach.
import { allocateArray, get, put } from "../../memory";
import { gaps, slotCount, slotLimit } from "./neurons";

/** Slots to a leaf. It is at most PADDING. */
const LEAF: i32 = 16;

/** By slot, f64: the kick owed to this slot and all later ones. */
let owed: usize = 0;
/** By node, f64: the sum of `owed` below it, and the least gap below it after those kicks. The root is node 1. */
let sums: usize = 0;
let leastGaps: usize = 0;
let leafCount: i32 = 1;

export function createTree(): void {
  while (leafCount * LEAF < slotLimit) leafCount *= 2;
  owed = allocateArray<f64>(slotLimit + LEAF);
  sums = allocateArray<f64>(2 * leafCount);
  leastGaps = allocateArray<f64>(2 * leafCount);
}

/** Refreshes a leaf, and returns the slot of its least gap. */
function scanLeaf(leaf: i32): i32 {
  let sum: f64 = 0;
  let least: f64 = Infinity;
  let leastSlot = -1;
  for (let slot = leaf * LEAF; slot < min((leaf + 1) * LEAF, slotCount); slot++) {
    sum += get<f64>(owed, slot);
    const gap = get<f64>(gaps, slot) - sum;
    if (gap < least) {
      least = gap;
      leastSlot = slot;
    }
  }
  put<f64>(sums, leafCount + leaf, sum);
  put<f64>(leastGaps, leafCount + leaf, least);
  return leastSlot;
}

function leastOnRight(node: i32): f64 {
  return get<f64>(leastGaps, 2 * node + 1) - get<f64>(sums, 2 * node);
}

function joinChildren(node: i32): void {
  put<f64>(sums, node, get<f64>(sums, 2 * node) + get<f64>(sums, 2 * node + 1));
  put<f64>(leastGaps, node, min(get<f64>(leastGaps, 2 * node), leastOnRight(node)));
}

export function plantTree(): void {
  for (let leaf = 0; leaf < leafCount; leaf++) scanLeaf(leaf);
  for (let node = leafCount - 1; node > 0; node--) joinChildren(node);
}

/** Kicks the slots from `first` on. The tree also takes notice if that slot has become a hole. */
export function kickInTree(first: i32, kick: f64): void {
  put<f64>(owed, first, get<f64>(owed, first) + kick);
  scanLeaf(first / LEAF);
  for (let node = (leafCount + first / LEAF) >> 1; node > 0; node >>= 1) joinChildren(node);
}

/** A slot that the kicks so far have taken to the threshold, or -1. */
export function nextCrossed(): i32 {
  if (get<f64>(leastGaps, 1) > 0) return -1;
  let node = 1;
  while (node < leafCount) node = 2 * node + i32(leastOnRight(node) < get<f64>(leastGaps, 2 * node));
  return scanLeaf(node - leafCount);
}

/** A gap that the tree found positive stays so, though the sums below round differently. */
const LEAST_GAP: f64 = 1e-100;

/** Pays what is owed. */
export function settleTree(): void {
  let sum: f64 = 0;
  for (let slot = 0; slot < slotCount; slot++) {
    sum += get<f64>(owed, slot);
    put<f64>(owed, slot, 0);
    put<f64>(gaps, slot, max(get<f64>(gaps, slot) - sum, LEAST_GAP));
  }
}
