// Two f64 as one value: a complex number, or two reals side by side.
import { expPair, logPair } from "../../../math/lanes";

// @inline
export function pair(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

// @inline
export function re(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

// @inline
export function im(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

// @inline
export function swapped(a: v128): v128 {
  return f64x2.shuffle(a, a, 1, 0);
}

// @inline
export function scaled(a: v128, factor: f64): v128 {
  return f64x2.mul(a, f64x2.splat(factor));
}

/** c + a b, lane by lane. */
// @inline
export function plusProduct(c: v128, a: v128, b: v128): v128 {
  return f64x2.add(c, f64x2.mul(a, b));
}

// @inline
export function conjugate(a: v128): v128 {
  return v128.xor(a, i64x2(0, i64.MIN_VALUE));
}

/** These two spare the kernel the tables of Math.exp and Math.log. The exponent is at most 700. */
export function realExp(x: f64): f64 {
  return x < -700 ? 0 : re(expPair(f64x2.splat(x)));
}

export function realLog(x: f64): f64 {
  return re(logPair(f64x2.splat(x)));
}

export function times(a: v128, b: v128): v128 {
  return plusProduct(scaled(b, re(a)), f64x2.splat(im(a)), swapped(conjugate(b)));
}

export function over(a: v128, b: v128): v128 {
  return scaled(times(a, conjugate(b)), 1 / (re(b) * re(b) + im(b) * im(b)));
}

/** e^y - 1 from its series, for a complex y of size up to 1/8. */
function smallGrowth(y: v128): v128 {
  let sum = f64x2.splat(0);
  for (let term: f64 = 11; term > 0; term--) sum = scaled(f64x2.add(y, times(y, sum)), 1 / term);
  return sum;
}

/** How often a number of this size must be halved to fall below 1/8. */
// @inline
export function halvingsFor(size: f64): i32 {
  return max(i32(reinterpret<i64>(size) >> 52) - 1019, 0);
}

// @inline
export function halfToThe(power: i32): f64 {
  return reinterpret<f64>(i64(1023 - power) << 52);
}

export function exp(y: v128): v128 {
  const halvings = halvingsFor(abs(im(y)));
  let turn = smallGrowth(pair(0, im(y) * halfToThe(halvings)));
  for (let round = 0; round < halvings; round++) turn = times(turn, f64x2.add(turn, f64x2(2, 0)));
  return scaled(f64x2.add(turn, f64x2(1, 0)), realExp(re(y)));
}

/** The mean of e^y on the line from a to b, given its values at both ends. */
export function meanExpBetween(a: v128, b: v128, expA: v128, expB: v128): v128 {
  const way = f64x2.sub(a, b);
  const length = abs(re(way)) + abs(im(way));
  if (length > 0.125) return over(f64x2.sub(expA, expB), way);
  return length < 1e-100 ? expB : times(expB, over(smallGrowth(way), way));
}
