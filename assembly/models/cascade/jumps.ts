import { put } from "../../memory";
import { GammaTable } from "../../random/gamma-table";

const gammas: GammaTable = GammaTable.create();
let isConstant: bool = false;
export let jumpScale: f64 = 0;

/** A jump is `scale` times a gamma draw of this shape. A shape of 0 stands for a constant jump. */
export function setJumpLaw(shape: f64, scale: f64): void {
  isConstant = shape === 0;
  jumpScale = scale;
  if (!isConstant) gammas.setShape(shape);
}

/** Writes `count` f32 jumps, in units of `jumpScale`. */
export function fillJumps(out: usize, count: i32): void {
  if (!isConstant) gammas.fill(out, count);
  else for (let index = 0; index < count; index++) put<f32>(out, index, 1);
}
