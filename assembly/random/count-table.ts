import { allocate, allocateArray, get, put } from "../memory";
import { uniform } from "./uniform";

/** Counts that are this much rarer than the commonest lie beyond the reach of a 53-bit draw. */
const NEGLIGIBLE: f64 = 1e-20;

/**
 * Many counts of one law, by looking up its distribution function. The law is any with
 * P(k + 1) / P(k) = (start + slope k) / (k + 1) up to some last count, as the binomial and the negative binomial are.
 * The table is built only once so many draws were asked for that it pays.
 */
export class CountTable {
  private start: f64 = 0;
  private slope: f64 = 0;
  private most: f64 = 0;
  /** The count of the first entry. */
  private least: f64 = 0;
  /** Requests still to come before the table is built. */
  private patience: f64 = 0;
  /** The length of the guide, a power of two, or 0 while there is no table. */
  private slots: f64 = 0;
  private capacity: i32 = 0;
  private cumulative: usize = 0;
  /** For each equal slot of a uniform draw, the entry at which to start looking. */
  private guide: usize = 0;

  static create(capacity: i32): CountTable {
    const table = changetype<CountTable>(allocate(offsetof<CountTable>()));
    table.capacity = capacity;
    table.cumulative = allocateArray<f64>(capacity);
    table.guide = allocateArray<i32>(2 * capacity);
    return table;
  }

  /** Successes, given that there are at most `most`. The chance is above 0 and below 1. */
  setBinomial(trials: f64, chance: f64, most: f64): void {
    const odds = chance / (1 - chance);
    this.setLaw(trials * odds, -odds, min(most, trials));
  }

  /** Failures before so many successes. */
  setNegativeBinomial(successes: f64, chance: f64): void {
    this.setLaw(successes * (1 - chance), 1 - chance, Infinity);
  }

  /** Asks for one draw. If not, the caller draws in another way. A law too wide for the table is never ready. */
  // @inline
  isReady(): bool {
    return this.slots > 0 || (--this.patience === 0 && this.build());
  }

  // @inline
  draw(): f64 {
    const share = uniform();
    const cumulative = this.cumulative;
    let entry = get<i32>(this.guide, i32(share * this.slots));
    // One step is common, and is taken without a branch.
    entry += i32(share >= get<f64>(cumulative, entry));
    while (share >= get<f64>(cumulative, entry)) entry++;
    return this.least + f64(entry);
  }

  private setLaw(start: f64, slope: f64, most: f64): void {
    this.start = start;
    this.slope = slope;
    this.most = most;
    this.slots = 0;
    const sd = Math.sqrt(start) / (1 - slope);
    this.patience = 2 + ceil(3 * sd);
  }

  /** P(count + 1) / P(count). */
  // @inline
  private ratioAt(count: f64): f64 {
    return (this.start + this.slope * count) / (count + 1);
  }

  private build(): bool {
    const mode = min(max(ceil((this.start - 1) / (1 - this.slope)), 0), this.most);
    let count = mode;
    let weight: f64 = 1;
    for (; count > 0 && weight > NEGLIGIBLE; count -= 1) {
      if (mode - count >= f64(this.capacity)) return false;
      weight /= this.ratioAt(count - 1);
    }
    this.least = count;
    let length = 0;
    let total: f64 = 0;
    for (; count <= mode || (count <= this.most && weight > NEGLIGIBLE); count += 1) {
      if (length === this.capacity) return false;
      total += weight;
      put<f64>(this.cumulative, length++, total);
      weight *= this.ratioAt(count);
    }
    const slots = 1 << (32 - clz(length));
    let slot = 0;
    for (let entry = 0; entry < length; entry++) {
      const share = get<f64>(this.cumulative, entry) / total;
      put<f64>(this.cumulative, entry, share);
      while (f64(slot) < share * f64(slots)) put<i32>(this.guide, slot++, entry);
    }
    this.slots = f64(slots);
    return true;
  }
}
