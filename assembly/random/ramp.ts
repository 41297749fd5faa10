import { get, put } from "../memory";
import { fillBits } from "./generator";
import { below } from "./uniform";

/**
 * Writes the i32 draws below(`first`), below(`first` + 1) and so on, as a shuffle needs them, by Lemire's method.
 * `out` has room for `count` rounded up to a multiple of 8.
 */
export function fillBelowRamp(out: usize, count: i32, first: u32): void {
  fillBits(out, (count + 7) & ~7);
  const step = i32x4.splat(4);
  let bounds = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  for (let index = 0; index < count; index += 4) {
    const at = out + (usize(index) << 2);
    const bits = v128.load(at);
    const high = i32x4.shuffle(
      i64x2.extmul_low_i32x4_u(bits, bounds),
      i64x2.extmul_high_i32x4_u(bits, bounds),
      1,
      3,
      5,
      7,
    );
    const low = i32x4.mul(bits, bounds);
    v128.store(at, high);
    if (v128.any_true(i32x4.lt_u(low, bounds))) redrawUnfair(at, low, first + index);
    bounds = i32x4.add(bounds, step);
  }
}

const remainders: usize = memory.data(16, 16);

function redrawUnfair(at: usize, low: v128, first: u32): void {
  v128.store(remainders, low);
  for (let lane = 0; lane < 4; lane++) {
    const bound = first + u32(lane);
    if (get<u32>(remainders, lane) < (u32(0) - bound) % bound) put<i32>(at, lane, below(bound));
  }
}
