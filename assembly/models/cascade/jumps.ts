import { put } from "../../memory";
import { fillGammas } from "../../random/gamma";

/** A jump is `jumpScale` times a gamma draw of this shape. A shape of 0 stands for a constant jump. */
let shape: f64 = 0;
export let jumpScale: f64 = 0;

export function setJumpLaw(newShape: f64, newScale: f64): void {
  shape = newShape;
  jumpScale = newScale;
}

/** Writes `count` f32 jumps, in units of `jumpScale`. */
export function fillJumps(out: usize, count: i32): void {
  if (shape > 0) fillGammas(out, count, shape);
  else for (let index = 0; index < count; index++) put<f32>(out, index, 1);
}
