// Marsaglia and Tsang's ziggurat, four draws at once. Strips of equal area cover the density. A draw is a point on
// one of them, and is kept at once if it lies under the strip above, as all but one in 150 do.
import { logPair } from "../math/lanes";
import { get, put } from "../memory";
import { exponential } from "./exponential";
import { fillBits } from "./generator";
import { bits64, uniform } from "./uniform";

/** A word's lowest ten bits choose the strip, and the rest place the point on it. */
const STRIPS: i32 = 1024;
const PER_WORD: f32 = 1.0 / 2147483648.0;

/** The strips' half-widths (f32) from the bottom up, then the heights of their lower edges (f32). */
const normalStrips: usize = memory.data(2 * (STRIPS + 1) * 4, 16);
const exponentialStrips: usize = memory.data(2 * (STRIPS + 1) * 4, 16);

function minusLog(x: f64): f64 {
  return -f64x2.extract_lane(logPair(f64x2.splat(x)), 0);
}

/** Where the density, scaled to 1 at 0, has this height. */
function widthAt(strips: usize, height: f64): f64 {
  return strips === normalStrips ? sqrt(2 * minusLog(height)) : minusLog(height);
}

/** The bottom strip, of this `height`, stands for the tail as well. With this `area` the last strip ends at 1. */
function stack(strips: usize, height: f64, area: f64): void {
  put<f32>(strips, 0, f32(area / height));
  for (let strip = 1; strip < STRIPS; strip++) {
    const width = widthAt(strips, height);
    put<f32>(strips, strip, f32(width));
    put<f32>(strips, STRIPS + 1 + strip, f32(height));
    height += area / width;
  }
  put<f32>(strips, 2 * STRIPS + 1, 1);
}

function tailFrom(strips: usize, start: f64): f64 {
  if (strips !== normalStrips) return start + exponential();
  while (true) {
    const excess = exponential() / start;
    if (2 * exponential() > excess * excess) return start + excess;
  }
}

/** Ends a draw that may lie beside the strip above, drawing anew if it lies above the density. */
function settle(strips: usize, word: i32): f32 {
  while (true) {
    const strip = word & (STRIPS - 1);
    const x = f32(word - strip + STRIPS / 2) * PER_WORD * get<f32>(strips, strip);
    if (abs(x) < get<f32>(strips, strip + 1)) return x;
    if (strip === 0) return copysign(f32(tailFrom(strips, f64(get<f32>(strips, 1)))), x);
    const lower = f64(get<f32>(strips, STRIPS + 1 + strip));
    const upper = f64(get<f32>(strips, STRIPS + 2 + strip));
    if (f64(abs(x)) < widthAt(strips, lower + uniform() * (upper - lower))) return x;
    word = i32(bits64());
  }
}

/** The address of the half-widths of the strip that a word chooses, and of the strip above. */
// @inline
function stripOf(strips: usize, word: usize): usize {
  return strips + (usize(load<i32>(word) & (STRIPS - 1)) << 2);
}

// @inline
function stripPair(strips: usize, words: usize): v128 {
  return v128.load64_lane(stripOf(strips, words + 4), v128.load64_zero(stripOf(strips, words)), 1);
}

/** Both laws are drawn with a random sign. */
// @inline
function fill(strips: usize, keepsSign: bool, out: usize, count: i32): void {
  fillBits(out, count);
  for (let at = out, end = out + (usize(count) << 2); at < end; at += 16) {
    const first = stripPair(strips, at);
    const second = stripPair(strips, at + 8);
    const words = v128.load(at);
    const places = v128.or(v128.and(words, i32x4.splat(-STRIPS)), i32x4.splat(STRIPS / 2));
    const shares = f32x4.mul(f32x4.convert_i32x4_s(places), f32x4.splat(PER_WORD));
    const x = f32x4.mul(shares, f32x4.shuffle(first, second, 0, 2, 4, 6));
    const sizes = v128.and(x, i32x4.splat(i32.MAX_VALUE));
    v128.store(at, keepsSign ? x : sizes);
    const unsure = i32x4.bitmask(f32x4.ge(sizes, f32x4.shuffle(first, second, 1, 3, 5, 7)));
    if (unsure !== 0) settleLanes(strips, at, words, unsure);
  }
}

const heldWords: usize = memory.data(16, 16);

function settleLanes(strips: usize, out: usize, words: v128, lanes: i32): void {
  v128.store(heldWords, words);
  for (; lanes !== 0; lanes &= lanes - 1) {
    const x = settle(strips, get<i32>(heldWords, ctz(lanes)));
    put<f32>(out, ctz(lanes), strips === normalStrips ? x : abs(x));
  }
}

/** Writes `count` f32 standard normals; `count` is a multiple of 8. */
export function fillZigguratNormals(out: usize, count: i32): void {
  if (get<f32>(normalStrips, 0) === 0) stack(normalStrips, 0.00028696392708332745, 0.001226324646353088);
  fill(normalStrips, true, out, count);
}

/** Writes `count` f32 exponentials of mean 1, all above 0; `count` is a multiple of 8. */
export function fillZigguratExponentials(out: usize, count: i32): void {
  if (get<f32>(exponentialStrips, 0) === 0) stack(exponentialStrips, 9.552098997961005e-5, 0.000979678990662021);
  fill(exponentialStrips, false, out, count);
}
