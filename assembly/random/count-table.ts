import { allocate, allocateArray, get, put } from "../memory";
import { binomialAtMost } from "./binomial";
import { gamma } from "./gamma";
import { fillBits } from "./generator";
import { poisson } from "./poisson";

/** Counts that are this much rarer than the commonest lie beyond the reach of a 63-bit draw. */
const NEGLIGIBLE: f64 = 1e-20;
/** Past this mean, a negative binomial count is given as infinite. */
const LARGEST_MEAN: f64 = 1e12;
const DRAW_BITS: u64 = 63;
const STOCK: i32 = 64;

/**
 * Many binomial or negative binomial counts of one law. The first are drawn one by one. Once so many were asked for
 * that it pays, they are looked up in a table of the distribution function, if that fits the capacity.
 */
export class CountTable {
  /** Drawn ahead, as f64. */
  private stock: usize = 0;
  private left: i32 = 0;
  /** The trials of a binomial law, or the successes of a negative binomial one. */
  private size: f64 = 0;
  private chance: f64 = 0;
  private most: f64 = 0;
  /** In both laws, P(k + 1) / P(k) = (start + slope k) / (k + 1). */
  private start: f64 = 0;
  private slope: f64 = 0;
  /** Draws still to come before the table is built. */
  private patience: f64 = 0;
  private capacity: i32 = 0;
  /** The count of the first entry. */
  private least: f64 = 0;
  /** For each entry, the least draw that gives a later one. */
  private limits: usize = 0;
  /** For the top bits of a draw, the entry at which to start looking. There is no table while they are 0 bits. */
  private guide: usize = 0;
  private guideBits: u64 = 0;

  static create(capacity: i32): CountTable {
    const table = changetype<CountTable>(allocate(offsetof<CountTable>()));
    table.stock = allocateArray<f64>(capacity > 0 ? STOCK : 1);
    table.capacity = capacity;
    table.limits = allocateArray<u64>(capacity);
    table.guide = allocateArray<i32>(2 * capacity);
    return table;
  }

  /** Successes, given that there are at most `most`. The chance is above 0 and below 1. */
  setBinomial(trials: f64, chance: f64, most: f64): void {
    const odds = chance / (1 - chance);
    this.setLaw(trials, chance, min(most, trials), trials * odds, -odds);
  }

  /** Failures before so many successes. */
  setNegativeBinomial(successes: f64, chance: f64): void {
    this.setLaw(successes, chance, Infinity, successes * (1 - chance), 1 - chance);
  }

  // @inline
  draw(): f64 {
    if (this.left === 0) this.restock();
    return get<f64>(this.stock, --this.left);
  }

  /** Asks for one draw, and says whether it would come from the table. */
  // @inline
  isReady(): bool {
    if (this.guideBits === 0 && --this.patience === 0) this.buildTable();
    return this.guideBits > 0;
  }

  private setLaw(size: f64, chance: f64, most: f64, start: f64, slope: f64): void {
    this.size = size;
    this.chance = chance;
    this.most = most;
    this.start = start;
    this.slope = slope;
    this.left = 0;
    this.guideBits = 0;
    const sd = Math.sqrt(start) / (1 - slope);
    this.patience = 4 + ceil(2 * sd);
  }

  /** A negative binomial count is a Poisson count whose mean is a gamma draw. */
  private drawOne(): f64 {
    if (this.slope < 0) return binomialAtMost(this.size, this.chance, this.most);
    if (this.start > LARGEST_MEAN) return Infinity;
    const mean = (gamma(this.size) * this.slope) / this.chance;
    return mean > LARGEST_MEAN ? Infinity : poisson(mean);
  }

  private restock(): void {
    const stock = this.stock;
    if (!this.isReady()) {
      put<f64>(stock, 0, this.drawOne());
      this.left = 1;
      return;
    }
    fillBits(stock, 2 * STOCK);
    const limits = this.limits;
    const guide = this.guide;
    const shift = DRAW_BITS - this.guideBits;
    const least = this.least;
    for (let index = 0; index < STOCK; index++) {
      const bits = get<u64>(stock, index) >> 1;
      let entry = get<i32>(guide, i32(bits >> shift));
      // One step is common, and is taken without a branch.
      entry += i32(bits >= get<u64>(limits, entry));
      while (bits >= get<u64>(limits, entry)) entry++;
      put<f64>(stock, index, least + f64(entry));
    }
    this.left = STOCK;
  }

  /** P(count + 1) / P(count). */
  // @inline
  private ratioAt(count: f64): f64 {
    return (this.start + this.slope * count) / (count + 1);
  }

  private buildTable(): void {
    const limits = this.limits;
    const mode = min(max(ceil((this.start - 1) / (1 - this.slope)), 0), this.most);
    let count = mode;
    let weight: f64 = 1;
    for (; count > 0 && weight > NEGLIGIBLE; count -= 1) {
      if (mode - count >= f64(this.capacity)) return;
      weight /= this.ratioAt(count - 1);
    }
    this.least = count;
    let length = 0;
    let total: f64 = 0;
    for (; count <= mode || (count <= this.most && weight > NEGLIGIBLE); count += 1) {
      if (length === this.capacity) return;
      total += weight;
      put<f64>(limits, length++, total);
      weight *= this.ratioAt(count);
    }
    this.guideBits = 32 - clz(length);
    const shift = DRAW_BITS - this.guideBits;
    let slot = 0;
    for (let entry = 0; entry < length; entry++) {
      const limit = u64((get<f64>(limits, entry) / total) * f64(u64(1) << DRAW_BITS));
      put<u64>(limits, entry, limit);
      while (u64(slot) << shift < limit) put<i32>(this.guide, slot++, entry);
    }
  }
}
