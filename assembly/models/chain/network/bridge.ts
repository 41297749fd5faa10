// Rule 4 without a time step: a piece of path is a Brownian bridge to a proposed end point.
import { exponential } from "../../../random/exponential";
import { normal } from "../../../random/normal";
import { uniform } from "../../../random/uniform";
import { firingHeight, leak, noise, resetHeight, span } from "./neurons";
import { addSpike, overflowed } from "./spikes";

/** When a bridge that touches a level first does, as a share of its length. Its ends lie `a` and `b` from the level. */
// @inline
function touchShare(a: f64, b: f64, variance: f64): f64 {
  const z = normal();
  const c = (z * z * variance) / (2 * a);
  const d = b + c + sqrt(c * (c + 2 * b));
  return uniform() * (d + b) <= d ? a / (a + d) : (a * d) / (a * d + b * b);
}

function propose(height: f64, length: f64): f64 {
  return height - leak * length + noise * sqrt(length) * normal();
}

/**
 * Ends a piece that goes from `height` at the time `from` to `proposed` at `to`, and returns the height then.
 * The bridge meets a barrier if twice the product of its ends' distances is below its variance times `stray`,
 * an exponential draw. A piece is too short to come near both, so one draw serves them both.
 */
export function meetBarriers(neuron: i32, height: f64, proposed: f64, from: f64, to: f64, stray: f64): f64 {
  let variance = noise * noise * (to - from);
  while (2 * (span - height) * (span - proposed) < variance * stray && !overflowed) {
    from = min(from + (to - from) * touchShare(span - height, abs(span - proposed), variance), to);
    addSpike(from, neuron);
    height = resetHeight;
    proposed = propose(height, to - from);
    variance = noise * noise * (to - from);
    stray = exponential();
  }
  const move = proposed - height;
  const lowest = (height + proposed - sqrt(move * move + 2 * variance * stray)) / 2;
  return lowest < 0 ? min(max(proposed - lowest, 0), firingHeight) : proposed;
}

/** Carries a neuron through a time with no kicks, and returns its height then. */
export function carry(neuron: i32, height: f64, from: f64, to: f64): f64 {
  return meetBarriers(neuron, height, propose(height, to - from), from, to, exponential());
}
