import { allocate, allocateArray, get } from "../../memory";
import { fillBelow } from "../../random/uniform";
import { fillJumps } from "./jumps";
import { cellAt, cells } from "./neurons";

export const KICK_BLOCK: i32 = 256;
/** Fewer neurons than this stay in the cache by themselves. */
const CACHED_NEURONS: i32 = 50_000;

/** A population, with a block of kicks drawn ahead: a uniformly chosen neuron and a jump for each. */
export class Population {
  first: i32 = 0;
  size: i32 = 0;
  /** How many have fired in this cascade. */
  fired: i32 = 0;
  /** Counted from `first`. */
  targets: usize = 0;
  jumps: usize = 0;
  nextKick: i32 = 0;
  /** Only stored so that the compiler keeps the loads that warm the cache. */
  private touched: i32 = 0;

  static create(first: i32, size: i32): Population {
    const population = changetype<Population>(allocate(offsetof<Population>()));
    population.first = first;
    population.size = size;
    population.targets = allocateArray<i32>(KICK_BLOCK);
    population.jumps = allocateArray<f32>(KICK_BLOCK);
    return population;
  }

  dropKicks(): void {
    this.nextKick = KICK_BLOCK;
  }

  /** The index of the next unused kick. */
  // @inline
  readyKick(): i32 {
    if (this.nextKick === KICK_BLOCK) this.drawKicks();
    return this.nextKick;
  }

  // @inline
  takeKick(): i32 {
    const kick = this.readyKick();
    this.nextKick = kick + 1;
    return kick;
  }

  private drawKicks(): void {
    fillBelow(this.targets, KICK_BLOCK, this.size);
    if (this.size > CACHED_NEURONS) this.warmCache();
    fillJumps(this.jumps, KICK_BLOCK);
    this.nextKick = 0;
  }

  /** WebAssembly has no prefetch, but independent loads in a tight loop wait for memory side by side. */
  private warmCache(): void {
    const base = cellAt(cells, this.first);
    const targets = this.targets;
    let touched = 0;
    for (let kick = 0; kick < KICK_BLOCK; kick++) {
      const cell = cellAt(base, get<i32>(targets, kick));
      touched ^= load<i32>(cell, 0) ^ load<i32>(cell, 8);
    }
    this.touched ^= touched;
  }
}
