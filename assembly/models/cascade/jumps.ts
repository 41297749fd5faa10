import { get, put } from "../../memory";
import { GammaTable } from "../../random/gamma-table";

const gammas: GammaTable = GammaTable.create();
const BLOCK: i32 = 256;
const drawn: usize = memory.data(BLOCK * 4, 16);
let next: i32 = BLOCK;
let isConstant: bool = false;
export let jumpScale: f64 = 0;

/** A jump is `scale` times a gamma draw of this shape. A shape of 0 stands for a constant jump. */
export function setJumpLaw(shape: f64, scale: f64): void {
  isConstant = shape === 0;
  jumpScale = scale;
  next = BLOCK;
  if (!isConstant) gammas.setShape(shape);
}

/** Writes `count` f32 jumps, in units of `jumpScale`. */
export function fillJumps(out: usize, count: i32): void {
  if (!isConstant) gammas.fill(out, count);
  else for (let index = 0; index < count; index++) put<f32>(out, index, 1);
}

// @inline
export function nextJump(): f64 {
  if (next === BLOCK) {
    fillJumps(drawn, BLOCK);
    next = 0;
  }
  return f64(get<f32>(drawn, next++)) * jumpScale;
}
