// Runs of f32 draws, made a block at a time.
import { fillZigguratExponentials, fillZigguratNormals } from "../../../random/ziggurat";

/** The most draws that can be taken at once. */
export const MOST_DRAWS: i32 = 128;
const BLOCK: i32 = 1024;

const normals: usize = memory.data((BLOCK + MOST_DRAWS) * 4, 16);
const exponentials: usize = memory.data((BLOCK + MOST_DRAWS) * 4, 16);
let nextNormal: i32 = BLOCK + MOST_DRAWS;
let nextExponential: i32 = BLOCK + MOST_DRAWS;

/** Moves a block's unused end to just before the place of the next block, and returns where it now starts. */
function keepRest(block: usize, next: i32): i32 {
  memory.copy(block, block + BLOCK * 4, MOST_DRAWS * 4);
  return next - BLOCK;
}

/** The address of `count` fresh standard normals. */
// @inline
export function takeNormals(count: i32): usize {
  if (nextNormal + count > BLOCK + MOST_DRAWS) {
    nextNormal = keepRest(normals, nextNormal);
    fillZigguratNormals(normals + MOST_DRAWS * 4, BLOCK);
  }
  nextNormal += count;
  return normals + (usize(nextNormal - count) << 2);
}

/** The address of `count` fresh exponentials of mean 1. */
// @inline
export function takeExponentials(count: i32): usize {
  if (nextExponential + count > BLOCK + MOST_DRAWS) {
    nextExponential = keepRest(exponentials, nextExponential);
    fillZigguratExponentials(exponentials + MOST_DRAWS * 4, BLOCK);
  }
  nextExponential += count;
  return exponentials + (usize(nextExponential - count) << 2);
}

/** Two neighbouring draws, as f64. */
// @inline
export function drawPair(draws: usize, index: i32): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(draws + (usize(index) << 2)));
}
