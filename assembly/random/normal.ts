import { hornerQuad } from "../math/lanes";
import { get } from "../memory";
import { fillExponentials } from "./exponential";
import { fillBits } from "./generator";

/**
 * Writes `count` f32 standard normals by Box and Muller's method; `count` is a multiple of 16.
 * For x within an eighth of a turn, cos x -+ sin x sweep one quadrant, and two spare bits choose which.
 */
export function fillNormals(out: usize, count: i32): void {
  const halfBytes = usize(count) << 1;
  fillExponentials(out, count >> 1);
  fillBits(out + halfBytes, count >> 1);
  for (let at = out; at < out + halfBytes; at += 16) {
    const radius = f32x4.sqrt(v128.load(at));
    const bits = v128.load(at + halfBytes);
    const x = f32x4.mul(f32x4.convert_i32x4_s(bits), f32x4.splat(Mathf.PI / 4 / 2147483648.0));
    const z = f32x4.mul(x, x);
    const sineTail = hornerQuad(1.0 / 120, z, hornerQuad(-1.0 / 5040, z, f32x4.splat(1.0 / 362880)));
    const sine = f32x4.mul(x, hornerQuad(1, z, hornerQuad(-1.0 / 6, z, sineTail)));
    const cosineTail = hornerQuad(1.0 / 24, z, hornerQuad(-1.0 / 720, z, f32x4.splat(1.0 / 40320)));
    const cosine = hornerQuad(1, z, hornerQuad(-1.0 / 2, z, cosineTail));
    const firstSign = i32x4.shl(bits, 31);
    const secondSign = i32x4.shl(i32x4.shr_u(bits, 1), 31);
    v128.store(at, v128.xor(f32x4.mul(radius, f32x4.sub(cosine, sine)), firstSign));
    v128.store(at + halfBytes, v128.xor(f32x4.mul(radius, f32x4.add(cosine, sine)), secondSign));
  }
}

const BLOCK: i32 = 256;
const drawn: usize = memory.data(BLOCK * 4, 16);
let next: i32 = BLOCK;

// @inline
export function normal(): f64 {
  if (next === BLOCK) {
    fillNormals(drawn, BLOCK);
    next = 0;
  }
  return f64(get<f32>(drawn, next++));
}
