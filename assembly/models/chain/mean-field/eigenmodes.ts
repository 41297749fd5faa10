// The eigenmodes of P'' - 2 xi P' on [0, 1], where the flux at 1 re-enters at 0. The density is real, so of two
// conjugate amplitudes the first is enough: its real and imaginary part are two coordinates. Each coordinate has a
// real adjoint and a real eigenfunction, the real parts of a sum of two terms.
import { conjugate, exp, im, meanExpBetween, over, pair, re, realExp, realLog, scaled, times } from "./pairs";

/** The adjoint has the term `PSI` e^(`RATE` x), and the eigenfunction `PHI` e^(`RATE` (1 - x)). */
export const RATE: usize = 0;
const EXP_RATE: usize = 16;
const PSI: usize = 32;
export const PHI: usize = 48;
export const TERM_BYTES: usize = 64;
export const MODE_BYTES: usize = 2 * TERM_BYTES;

const ITERATIONS: i32 = 20;

/** The root with a real part of 0 or more, for a number away from the negative axis. */
function sqrt(a: v128): v128 {
  const real = Math.sqrt((Math.sqrt(re(a) * re(a) + im(a) * im(a)) + re(a)) / 2);
  return pair(real, im(a) / (2 * real));
}

/** zeta - xi for xi > 0, near i `turn`. A large xi would swamp it in zeta itself. */
export function oscillatingShift(xi: f64, turn: f64): v128 {
  const one = f64x2(1, 0);
  const tail = realExp(-2 * xi);
  let shift = pair(0, turn);
  for (let round = 0; round < ITERATIONS; round++) {
    const ratio = over(pair(xi, 0), f64x2.add(shift, pair(xi, 0)));
    const root = sqrt(f64x2.add(pair(1 - tail, 0), scaled(times(ratio, ratio), tail)));
    const power = over(f64x2.add(one, root), f64x2.add(one, ratio));
    shift = pair(realLog(re(power) * re(power) + im(power) * im(power)) / 2, turn + Math.atan(im(power) / re(power)));
  }
  return shift;
}

/** zeta - xi for xi < 0. `side` is 1 or -1. */
export function relaxingShift(xi: f64, turn: f64, side: f64): v128 {
  const growth = realExp(-2 * xi);
  let y = turn;
  for (let round = 0; round < ITERATIONS; round++) {
    const ratio = xi / y;
    y = turn + Math.atan(ratio) + side * Math.atan(Math.sqrt(growth * (1 + ratio * ratio) - 1));
  }
  return pair(-xi, y);
}

/** Writes a coordinate's two terms, with its adjoint and eigenfunction times these factors. Returns the flux f. */
export function writeMode(mode: usize, xi: f64, shift: v128, psiFactor: v128, phiFactor: v128): v128 {
  const one = f64x2(1, 0);
  const zeta = f64x2.add(shift, pair(xi, 0));
  const ratio = over(pair(xi, 0), zeta);
  const other = f64x2.sub(pair(-2 * xi, 0), shift);
  const rising = exp(shift);
  const falling = exp(other);
  const sinhPart = times(f64x2.sub(one, over(ratio, zeta)), f64x2.sub(rising, falling));
  const amplitude = over(scaled(phiFactor, 2), f64x2.add(sinhPart, times(ratio, f64x2.add(rising, falling))));
  for (let term = mode, sign: f64 = 1; sign > -2; term += TERM_BYTES, sign -= 2) {
    v128.store(term + RATE, sign > 0 ? shift : other);
    v128.store(term + EXP_RATE, sign > 0 ? rising : falling);
    v128.store(term + PSI, times(scaled(psiFactor, 0.5), f64x2.add(one, scaled(ratio, sign))));
    v128.store(term + PHI, scaled(amplitude, sign));
  }
  return times(amplitude, scaled(zeta, 2));
}

/** The integral of one coordinate's adjoint with another's eigenfunction, by Re a Re b = Re (a b + a b*) / 2. */
export function overlap(left: usize, right: usize): f64 {
  let sum: f64 = 0;
  for (let a = left; a < left + MODE_BYTES; a += TERM_BYTES) {
    for (let b = right; b < right + MODE_BYTES; b += TERM_BYTES) {
      let rate = v128.load(b + RATE);
      let end = v128.load(b + EXP_RATE);
      let phi = v128.load(b + PHI);
      for (let side = 0; side < 2; side++) {
        const mean = meanExpBetween(v128.load(a + RATE), rate, v128.load(a + EXP_RATE), end);
        sum += re(times(times(v128.load(a + PSI), phi), mean));
        rate = conjugate(rate);
        end = conjugate(end);
        phi = conjugate(phi);
      }
    }
  }
  return sum / 2;
}
