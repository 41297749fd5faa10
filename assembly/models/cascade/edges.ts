// The edge list, grouped by source. A row is an i32 first edge and an f32 miss scale; one more row closes the last.
// An edge is an i32 target and an f32 chance.
import { allocate } from "../../memory";
import { missScaleFor } from "./misses";

/** A source whose likeliest edge is below this skips over the edges that fail. Above it, a coin for each is cheaper. */
const SPARSE_CHANCE: f32 = 0.25;

export let rows: usize = 0;
let edges: usize = 0;

export function createRows(neurons: i32): usize {
  rows = allocate(u64(neurons + 1) << 3);
  return rows;
}

export function createEdges(count: i32): usize {
  edges = allocate(u64(count) << 3);
  return edges;
}

// @inline
export function firstEdgeOf(source: i32): i32 {
  return load<i32>(rows + (usize(source) << 3));
}

/** 0 if every edge of this source is tried. */
// @inline
export function missScaleOf(source: i32): f64 {
  return f64(load<f32>(rows + (usize(source) << 3), 4));
}

// @inline
export function targetOf(edge: i32): i32 {
  return load<i32>(edges + (usize(edge) << 3));
}

/** The chance that an edge passes a spike, given that it is tried. */
// @inline
export function chanceOf(edge: i32): f32 {
  return load<f32>(edges + (usize(edge) << 3), 4);
}

/** A sparse source tries each edge with the chance of its likeliest, and the edge keeps the rest of its own. */
export function prepareEdges(neurons: i32): void {
  for (let source = 0; source < neurons; source++) {
    const end = firstEdgeOf(source + 1);
    let most: f32 = 0;
    for (let edge = firstEdgeOf(source); edge < end; edge++) most = max(most, chanceOf(edge));
    if (most >= SPARSE_CHANCE || most === 0) continue;
    store<f32>(rows + (usize(source) << 3), f32(missScaleFor(most)), 4);
    for (let edge = firstEdgeOf(source); edge < end; edge++) {
      store<f32>(edges + (usize(edge) << 3), chanceOf(edge) / most, 4);
    }
  }
}
