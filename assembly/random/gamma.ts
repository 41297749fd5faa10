// Marsaglia and Tsang's method. With d = shape - 1/3 and t = Z / sqrt(9 d), the proposal d (1 + t)^3 is kept with
// chance e^-R, where R = 3 d (t - t^2/2 + t^3/3 - log(1 + t)). A shape below 1 is raised by 1 and scaled back.
import { expPair } from "../math/lanes";
import { get, put } from "../memory";
import { exponential, fillExponentials, fillExponentials64 } from "./exponential";
import { fillBits } from "./generator";
import { fillNormals, normal } from "./normal";
import { uniform, uniformQuad } from "./uniform";

function isKept(d: f64, t: f64, u: f64): bool {
  if (t <= -1) return false;
  // 1 - e^-R <= R <= 3 d t^4 / (4 min(1, 1 + t)), which settles nearly every proposal.
  if (u * min(1, 1 + t) > 0.75 * d * (t * t) * (t * t)) return true;
  return Math.log(1 - u) < -3 * d * (t * (1 - t * (0.5 - t / 3)) - Math.log(1 + t));
}

/** Gamma of scale 1, for any shape above 0. */
export function gamma(shape: f64): f64 {
  const d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
  const width = 1 / Math.sqrt(9 * d);
  let t = normal() * width;
  while (!isKept(d, t, uniform())) t = normal() * width;
  const value = d * (1 + t) * (1 + t) * (1 + t);
  return shape < 1 ? value * Math.exp(-exponential() / shape) : value;
}

export const MAX_GAMMA_BLOCK: i32 = 512;
const scratch: usize = memory.data(MAX_GAMMA_BLOCK * 8, 16);
/** Where the proposals stand that the bound did not settle. */
const doubtful: usize = memory.data(MAX_GAMMA_BLOCK * 2, 16);

function fillFromShapeOne(out: usize, count: i32, shape: f64): void {
  const d = shape - 1.0 / 3;
  const width = 1 / Math.sqrt(9 * d);
  const normals = scratch;
  const words = scratch + (usize(MAX_GAMMA_BLOCK) << 2);
  fillNormals(normals, count);
  fillBits(words, count);
  const one = f32x4.splat(1);
  const widths = f32x4.splat(f32(width));
  const scales = f32x4.splat(f32(d));
  const bounds = f32x4.splat(f32(0.7501 * d));
  let doubts = 0;
  for (let index = 0; index < count; index += 4) {
    const offset = usize(index) << 2;
    const t = f32x4.mul(v128.load(normals + offset), widths);
    const base = f32x4.add(one, t);
    v128.store(out + offset, f32x4.mul(f32x4.mul(scales, base), f32x4.mul(base, base)));
    const square = f32x4.mul(t, t);
    const slack = f32x4.mul(uniformQuad(v128.load(words + offset)), f32x4.pmin(base, one));
    const lanes = i32x4.bitmask(f32x4.le(slack, f32x4.mul(bounds, f32x4.mul(square, square))));
    put<i32>(doubtful, doubts, (index << 4) | lanes);
    doubts += i32(lanes !== 0);
  }
  for (let doubt = 0; doubt < doubts; doubt++) {
    const entry = get<i32>(doubtful, doubt);
    for (let lanes = entry & 15; lanes !== 0; lanes &= lanes - 1) {
      const index = (entry >> 4) + ctz(lanes);
      const u = (f64(get<u32>(words, index) >> 1) + 0.5) / 2147483648.0;
      if (!isKept(d, f64(get<f32>(normals, index)) * width, u)) put<f32>(out, index, f32(gamma(shape)));
    }
  }
}

/** A smaller factor would make a subnormal f32, which is slow. */
const LEAST_LOG_FACTOR: f64 = -65;

/** Writes `count` f32 gammas of scale 1; `count` is a multiple of 16, up to MAX_GAMMA_BLOCK. */
export function fillGammas(out: usize, count: i32, shape: f64): void {
  if (shape === 1) {
    fillExponentials(out, count);
    return;
  }
  fillFromShapeOne(out, count, shape < 1 ? shape + 1 : shape);
  if (shape < 1) lowerShape(out, count, shape);
}

/** Turns f32 gammas of `shape` + 1 into gammas of `shape`. */
export function lowerShape(out: usize, count: i32, shape: f64): void {
  fillExponentials64(scratch, count);
  const slopes = f64x2.splat(-1 / shape);
  for (let index = 0; index < count; index += 2) {
    const logFactor = f64x2.mul(v128.load(scratch + (usize(index) << 3)), slopes);
    const factor = f32x4.demote_f64x2_zero(expPair(f64x2.pmax(logFactor, f64x2.splat(LEAST_LOG_FACTOR))));
    const at = out + (usize(index) << 2);
    v128.store64_lane(at, f32x4.mul(v128.load64_zero(at), factor), 0);
  }
}
