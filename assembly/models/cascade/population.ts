import { allocate } from "../../memory";
import { fillBelow } from "../../random/uniform";
import { fillJumps } from "./jumps";
import { cellAt, cells, cellsAt, touch } from "./neurons";

const KICK_BLOCK: i32 = 256;
const BLOCK_BYTES: usize = KICK_BLOCK * 4;
/** Fewer neurons than this stay in the cache by themselves. */
const CACHED_NEURONS: i32 = 20_000;

/** A kick is the address of its target's cell. Its jump lies one block further on. */
// @inline
export function targetOf(kick: usize): usize {
  return load<usize>(kick);
}

// @inline
export function jumpOf(kick: usize): f64 {
  return f64(load<f32>(kick, BLOCK_BYTES));
}

/** A population, with a block of kicks drawn ahead: a uniformly chosen neuron and a jump for each. */
export class Population {
  first: i32 = 0;
  size: i32 = 0;
  /** How many have fired in this cascade. */
  fired: i32 = 0;
  nextKick: usize = 0;
  kicksEnd: usize = 0;
  /** Only stored so that the compiler keeps the loads that warm the cache. */
  private touched: i32 = 0;

  static create(first: i32, size: i32): Population {
    const population = changetype<Population>(allocate(offsetof<Population>()));
    population.first = first;
    population.size = size;
    population.kicksEnd = allocate(2 * BLOCK_BYTES) + BLOCK_BYTES;
    return population;
  }

  dropKicks(): void {
    this.nextKick = this.kicksEnd;
  }

  /** The next unused kick. */
  // @inline
  readyKick(): usize {
    if (this.nextKick === this.kicksEnd) this.drawKicks();
    return this.nextKick;
  }

  // @inline
  takeKick(): usize {
    const kick = this.readyKick();
    this.nextKick = kick + 4;
    return kick;
  }

  private drawKicks(): void {
    const end = this.kicksEnd;
    const kicks = end - BLOCK_BYTES;
    fillBelow(kicks, KICK_BLOCK, this.size);
    const base = cellAt(cells, this.first);
    for (let at = kicks; at < end; at += 16) v128.store(at, cellsAt(base, v128.load(at)));
    fillJumps(end, KICK_BLOCK);
    if (this.size > CACHED_NEURONS) this.warmCache(kicks, end);
    this.nextKick = kicks;
  }

  /** WebAssembly has no prefetch, but independent loads in a tight loop wait for memory side by side. */
  private warmCache(kicks: usize, end: usize): void {
    let touched = 0;
    for (let kick = kicks; kick < end; kick += 16) {
      touched ^=
        touch(targetOf(kick)) ^ touch(targetOf(kick + 4)) ^ touch(targetOf(kick + 8)) ^ touch(targetOf(kick + 12));
    }
    this.touched ^= touched;
  }
}
