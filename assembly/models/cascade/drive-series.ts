// Rule 4 where there is no leak. Every power of D then moves all bins alike, so the terms of a step are known once
// they are known for the lowest bin and for the atom, and the whole step takes one convolution in place of four.
import { get, put } from "../../memory";
import { allocateBins, binCount, Density } from "./density";
import { convolve, kickCost, longestJump, productsFor, setKickChange } from "./operators";

export const ORDER: i32 = 4;
/** A full step, in mean gaps of the fastest process. */
export const STEP_SPAN: f64 = 0.2;

class Term {
  /** This term for one neuron in the lowest bin, and for one in the atom. */
  ofBin: Density;
  ofAtom: Density;
  /** What it brings to the pool from one neuron in each bin. */
  fires: usize;
}

const TERM_BYTES: usize = 16;
const terms: usize = memory.data(ORDER * i32(TERM_BYTES), 4);
let spread: Density = changetype<Density>(0);
let change: Density = changetype<Density>(0);
let reach: i32 = 0;

// @inline
function term(order: i32): Term {
  return changetype<Term>(terms + usize(order - 1) * TERM_BYTES);
}

export function createSeries(): void {
  spread = Density.create();
  change = Density.create();
  for (let order = 1; order <= ORDER; order++) {
    term(order).ofBin = Density.create();
    term(order).ofAtom = Density.create();
    term(order).fires = allocateBins();
  }
}

/** Follows `fillTables`. False if the series would not pay, as the jumps' sums spread far wider than the jumps. */
export function fillSeries(): bool {
  reach = min(ORDER * longestJump, binCount - 1);
  if (productsFor(0, reach) > f64(ORDER - 1) * kickCost()) return false;
  spread.clear();
  put<f64>(spread.bins, 0, 1);
  change.clear();
  change.atom = 1;
  for (let order = 1; order <= ORDER; order++) {
    const next = term(order);
    setKickChange(order > 1 ? term(order - 1).ofBin : spread, STEP_SPAN / f64(order), next.ofBin);
    setKickChange(order > 1 ? term(order - 1).ofAtom : change, STEP_SPAN / f64(order), next.ofAtom);
    // The pool gains what the bins lose.
    for (let jump = 0, gain: f64 = 0; jump < binCount; jump++) {
      gain -= get<f64>(next.ofBin.bins, jump);
      put<f64>(next.fires, binCount - 1 - jump, gain);
    }
  }
  return true;
}

/** The pool's part of one term of a full step from x. */
export function poolTerm(x: Density, order: i32): f64 {
  return x.atom * term(order).ofAtom.pool + x.weighBy(term(order).fires);
}

/** Takes the bins and the atom through this part of a full step. The pool is the caller's. */
export function addSeries(x: Density, part: f64): void {
  spread.clear();
  for (let order = 1, power = part; order <= ORDER; order++, power *= part) spread.add(power, term(order).ofBin);
  change.clear();
  convolve(x, spread.bins, 0, max(reach, 0), change);
  for (let order = 1, power = part; order <= ORDER; order++, power *= part) {
    change.add(power * x.atom, term(order).ofAtom);
  }
  change.pool = 0;
  x.add(1, change);
}
