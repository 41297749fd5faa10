// When the draws of a block come. A sum of exponential gaps is minus the log of a product of uniforms, so the block
// keeps running products, and only a draw whose time is asked for needs a logarithm.
import { get, put } from "../../memory";
import { fillBits } from "../../random/generator";

/** Each lane of the vectors multiplies up one stretch of the block. So few uniforms stay far from underflow. */
const STRETCH_BITS: i32 = 8;
const STRETCH: i32 = 1 << STRETCH_BITS;
const LANES: i32 = 4;
export const BLOCK: i32 = LANES * STRETCH;

const words: usize = memory.data(BLOCK * 4, 16);
const products: usize = memory.data(BLOCK * 8, 16);
/** The sum of the gaps before each stretch, and of them all. */
const starts: usize = memory.data((LANES + 1) * 8, 8);

/** Takes random words below the high word of 2^20, and gives the middles of their 2^32 parts of (0, 1). */
// @inline
function uniforms(wordsAndHighWords: v128): v128 {
  return f64x2.sub(wordsAndHighWords, f64x2.splat(1048576 - 0.5 / 4294967296.0));
}

export function drawGaps(): void {
  fillBits(words, BLOCK);
  const highWords = i32x4.splat(0x41300000);
  let first = f64x2.splat(1);
  let second = first;
  for (let offset: usize = 0; offset < usize(BLOCK * 4); offset += 16) {
    const bits = v128.load(offset, words);
    first = f64x2.mul(first, uniforms(i32x4.shuffle(bits, highWords, 0, 4, 1, 5)));
    second = f64x2.mul(second, uniforms(i32x4.shuffle(bits, highWords, 2, 6, 3, 7)));
    v128.store(offset << 1, first, products);
    v128.store(offset << 1, second, products + 16);
  }
  for (let lane = 1; lane <= LANES; lane++) put<f64>(starts, lane, sumUpTo(lane * STRETCH - 1));
}

function sumUpTo(draw: i32): f64 {
  const lane = draw >> STRETCH_BITS;
  return get<f64>(starts, lane) - Math.log(get<f64>(products, LANES * (draw & (STRETCH - 1)) + lane));
}

/** The sum of the block's first `count` gaps, each of mean 1. */
export function sumOfGaps(count: i32): f64 {
  return (count & (STRETCH - 1)) === 0 ? get<f64>(starts, count >> STRETCH_BITS) : sumUpTo(count - 1);
}
