// The stacks of pending kicks. They lie side by side at the end of memory, so one grows by moving those above it.
import { allocate, get, tryAllocate } from "../../memory";
import { fillExponentials64 } from "../../random/exponential";
import { fillBits } from "../../random/generator";
import { belowFrom } from "../../random/place";
import { CHANNELS, channelAt, insertAt, PATHWAYS } from "./channel";

const BLOCK: i32 = 256;
const LEAST_GROWTH: i32 = 4096;
/** Past the last neuron of any population, and small enough to add to a neuron's number. */
const LONGEST_SKIP: f64 = f64(1 << 30);

/** The targets of one pathway's spikes, drawn ahead: how many neurons each skips, and a word for its place in the stack. */
class Targets {
  /** -1 / log(1 - p), which turns an exponential into a geometric number of misses. */
  missScale: f64 = 0;
  next: i32 = 0;
  skips: usize = 0;
  words: usize = 0;

  draw(): void {
    const skips = this.skips;
    const scales = f64x2.splat(this.missScale);
    fillExponentials64(skips, BLOCK);
    for (let index = 0; index < BLOCK; index += 2) {
      const misses = f64x2.pmin(f64x2.mul(v128.load(skips + (usize(index) << 3)), scales), f64x2.splat(LONGEST_SKIP));
      v128.store64_lane(skips + (usize(index) << 2), i32x4.trunc_sat_f64x2_s_zero(misses), 0);
    }
    fillBits(this.words, BLOCK);
  }
}

const allTargets: usize = memory.data(4 * 32, 16);
/** How many more kicks the stacks may make room for. */
let allowance: i32 = 0;

// @inline
function targetsOf(index: i32): Targets {
  return changetype<Targets>(allTargets + usize(index - PATHWAYS) * 32);
}

/** Nothing may be allocated after this. */
export function createStacks(mostKicks: i32): void {
  allowance = mostKicks;
  for (let index = PATHWAYS; index < CHANNELS; index++) {
    targetsOf(index).skips = allocate(BLOCK * 8);
    targetsOf(index).words = allocate(BLOCK * 4);
  }
  const bottom = allocate(0);
  for (let index = PATHWAYS; index < CHANNELS; index++) channelAt(index).top = channelAt(index).bottom = bottom;
}

export function setChance(index: i32, chance: f64): void {
  targetsOf(index).missScale = chance > 0 ? -1 / Math.log1p(-chance) : Infinity;
  targetsOf(index).next = BLOCK;
}

function grow(index: i32, missing: i32): bool {
  const channel = channelAt(index);
  const gain = min(missing + (channel.capacity >> 2) + LEAST_GROWTH, allowance);
  if (gain < missing || tryAllocate(u64(gain) << 2) === 0) return false;
  allowance -= gain;
  channel.capacity += gain;
  const shift = usize(gain) << 2;
  for (let upper = CHANNELS - 1; upper > index; upper--) {
    const moved = channelAt(upper);
    memory.copy(moved.bottom + shift, moved.bottom, moved.top - moved.bottom);
    moved.bottom += shift;
    moved.top += shift;
  }
  return true;
}

/** Makes room for so many more kicks, or says that there is none. */
// @inline
export function reserve(index: i32, kicks: i32): bool {
  const missing = kicks - (channelAt(index).capacity - channelAt(index).length);
  return missing <= 0 || grow(index, missing);
}

/** Rule 6 for one pathway, visiting only the neurons that are hit. Says whether there was memory for it. */
export function queueKicks(index: i32): bool {
  const channel = channelAt(index);
  const targets = targetsOf(index);
  if (targets.missScale === Infinity) return true;
  const size = channel.size;
  if (!reserve(index, size)) return false;
  const stack = channel.bottom;
  const skips = targets.skips;
  const words = targets.words;
  let length = channel.length;
  let next = targets.next;
  for (let neuron = -1; ; length++) {
    if (next === BLOCK) {
      targets.draw();
      next = 0;
    }
    neuron += 1 + get<i32>(skips, next++);
    if (neuron >= size) break;
    insertAt(stack, length, belowFrom(get<u32>(words, next - 1), length + 1), neuron);
  }
  targets.next = next;
  channel.top = stack + (usize(length) << 2);
  return true;
}
