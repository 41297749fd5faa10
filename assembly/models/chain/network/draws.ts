// Runs of f32 draws, made a block at a time.
import { fillBits } from "../../../random/generator";
import { fillZigguratExponentials, fillZigguratNormals } from "../../../random/ziggurat";

/** The most draws that can be taken at once. */
export const MOST_DRAWS: i32 = 256;
const BLOCK: i32 = 1024;

const normals: usize = memory.data((BLOCK + MOST_DRAWS) * 4, 16);
const exponentials: usize = memory.data((BLOCK + MOST_DRAWS) * 4, 16);
const words: usize = memory.data((BLOCK + MOST_DRAWS) * 4, 16);
let nextWord: i32 = BLOCK + MOST_DRAWS;
let nextNormal: i32 = BLOCK + MOST_DRAWS;
let nextExponential: i32 = BLOCK + MOST_DRAWS;

/** Moves a block's unused end to just before the place of the next block, and returns where it now starts. */
function keepRest(block: usize, next: i32): i32 {
  const rest = block + (usize(next) << 2);
  memory.copy(rest - BLOCK * 4, rest, usize(BLOCK + MOST_DRAWS - next) << 2);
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

/** The address of `count` fresh random words. */
// @inline
export function takeWords(count: i32): usize {
  if (nextWord + count > BLOCK + MOST_DRAWS) {
    nextWord = keepRest(words, nextWord);
    fillBits(words + MOST_DRAWS * 4, BLOCK);
  }
  nextWord += count;
  return words + (usize(nextWord - count) << 2);
}
