// A channel is one kind of event: a population's drive, a pathway's pending kicks, or the ends of refractoriness.
// It keeps the neurons that its events will hit on a stack, in uniformly random order, so an event just takes the top.
import { CountTable } from "../../random/count-table";
import { below } from "../../random/uniform";

export const DRIVE: i32 = 0;
export const WAKING: i32 = 2;
/** The four pathways follow: E to E, E to I, I to E, I to I. */
export const PATHWAYS: i32 = 3;
export const CHANNELS: i32 = 7;
/** Stands for a draw that is no event: its limit stays 0. */
export const BLANK: i32 = CHANNELS;
/** The level of a refractory neuron. */
export const REFRACTORY: i32 = -1;
/** Of the fixed-point numbers that describe a jump. A potential takes 22 more. */
const FRACTION_BITS: i64 = 40;
const ONE: f64 = f64(i64(1) << FRACTION_BITS);

export class Channel {
  /** A draw in this channel's cells is an event if it is below `limit`, of which each clock makes `share`. */
  limit: u64 = 0;
  share: u64 = 0;
  private kept: i64 = 0;
  private added: i64 = 0;
  /** Its events leave a lower level as it is. */
  private lowest: i64 = 0;
  top: usize = 0;
  /** The levels of the neurons that it acts on, which the stack counts from `first`. */
  levels: usize = 0;
  first: i32 = 0;
  size: i32 = 0;
  bottom: usize = 0;
  capacity: i32 = 0;
  /** The rate of one clock. */
  rate: f64 = 0;
  /** Where its cells start, and how many clocks they have room for. */
  start: u64 = 0;
  room: f64 = 0;
  /** Pathways only: the chance that a spike reaches a neuron, and the law of how many it reaches. */
  chance: f64 = 0;
  hits: CountTable = changetype<CountTable>(0);

  // @inline
  get length(): i32 {
    return i32((this.top - this.bottom) >> 2);
  }

  /** An event takes the level w to `kept` w + `added`, rounded at random. */
  setJump(kept: f64, added: f64): void {
    this.kept = i64(nearest(kept * ONE));
    this.added = i64(nearest(added * ONE));
  }

  setWaking(restLevel: i32): void {
    this.setJump(0, f64(restLevel));
    this.lowest = REFRACTORY;
  }

  // @inline
  jump(level: i64, rounding: u32): i64 {
    const moved = (level * this.kept + this.added + (i64(rounding) << (FRACTION_BITS - 32))) >> FRACTION_BITS;
    return select<i64>(moved, level, level >= this.lowest);
  }

  // @inline
  pop(): i32 {
    this.limit -= this.share;
    const top = this.top - 4;
    this.top = top;
    return load<i32>(top);
  }

  insert(neuron: i32): void {
    insertAt(this.bottom + (usize(below(this.length + 1)) << 2), this.top, neuron);
    this.top += 4;
  }
}

/** One step of Fisher and Yates's shuffle: with `place` uniform from the bottom to `top`, a random order stays random. */
// @inline
export function insertAt(place: usize, top: usize, neuron: i32): void {
  store<i32>(top, load<i32>(place));
  store<i32>(place, neuron);
}

const STRIDE_BITS: usize = 7;
const channels: usize = memory.data((CHANNELS + 1) << i32(STRIDE_BITS), 16);

// @inline
export function channelAt(index: i32): Channel {
  return changetype<Channel>(channels + (usize(index) << STRIDE_BITS));
}
