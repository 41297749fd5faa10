// The regularised incomplete gamma functions: the chances that a gamma variable of scale 1 lies below and above x.
import { logFactorial } from "./factorial";

/** From here on Stirling's series is exact to rounding, also between the whole numbers. */
const STIRLING_SHAPE: f64 = 32;
/** From here on the cube root is normal to within 1e-10 (Wilson and Hilferty), and the expansions would be slow. */
const NORMAL_SHAPE: f64 = 1e8;

/** x^shape e^-x / shape!, for x above 0. */
export function gammaWeight(shape: f64, x: f64): f64 {
  if (shape >= STIRLING_SHAPE) {
    const excess = (x - shape) / shape;
    const z = 1 / (shape * shape);
    const rest = (1.0 / 12 - z * (1.0 / 360 - z / 1260)) / shape;
    return Math.exp(shape * (Math.log1p(excess) - excess) - rest) / Math.sqrt(2 * Math.PI * shape);
  }
  let lift: f64 = 1;
  for (let step: f64 = 1; step <= STIRLING_SHAPE; step += 1) lift *= shape + step;
  return lift * Math.exp(shape * Math.log(x) - x - logFactorial(shape + STIRLING_SHAPE));
}

function lowerBySeries(shape: f64, x: f64): f64 {
  let sum: f64 = 0;
  for (let term: f64 = 1, k = shape + 1; term > 1e-17 * sum; term *= x / k, k += 1) sum += term;
  return min(sum * gammaWeight(shape, x), 1);
}

/** Legendre's continued fraction, by Lentz's method. */
function upperByFraction(shape: f64, x: f64): f64 {
  let base = x + 1 - shape;
  let upper = f64.MAX_VALUE;
  let lower = 1 / base;
  let value = lower;
  for (let k: f64 = 1, factor: f64 = 0; abs(factor - 1) > 1e-15; k += 1) {
    base += 2;
    lower = 1 / (base + k * (shape - k) * lower);
    upper = base + (k * (shape - k)) / upper;
    factor = upper * lower;
    value *= factor;
  }
  return value * shape * gammaWeight(shape, x);
}

/** Either tail, with all its digits where it is small. */
export function gammaTail(shape: f64, x: f64, above: bool): f64 {
  if (x <= 0) return above ? 1 : 0;
  if (shape > NORMAL_SHAPE) {
    const z = (Math.expm1(Math.log1p((x - shape) / shape) / 3) + 1 / (9 * shape)) * 3 * Math.sqrt(shape);
    const beyond = gammaTail(0.5, 0.5 * z * z, true) / 2;
    return z > 0 === above ? beyond : 1 - beyond;
  }
  const isHigh = x > shape + 1;
  const tail = isHigh ? upperByFraction(shape, x) : lowerBySeries(shape, x);
  return isHigh === above ? tail : 1 - tail;
}
