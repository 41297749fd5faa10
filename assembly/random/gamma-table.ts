// Many gamma draws of one shape, by Ahrens's strips. Upright strips of equal area cover the density, so one random
// word picks a strip and a point in it. Nearly always that point lies below the density all across its strip.
import { allocate, get, put } from "../memory";
import { exponential } from "./exponential";
import { lowerShape } from "./gamma";
import { fillBits } from "./generator";
import { bits64, uniform } from "./uniform";

const STRIP_BITS: u32 = 11;
const STRIPS: i32 = 1 << STRIP_BITS;
const POINTS: u32 = 1 << (32 - STRIP_BITS);
/** For each strip: the f32 start, the f32 step from point to point, and how many of its points are surely kept. */
const STRIP_BYTES: usize = 12;
const STEP: usize = 4;
const SURE: usize = 8;

/** Shapes of 1 and more, whose density is log-concave. A lower one is drawn as that shape plus 1, and scaled. */
export class GammaTable {
  private shape: f64 = 0;
  private mode: f64 = 0;
  private area: f64 = 0;
  /** The strips below this number are in use. The first is the right tail. */
  private used: i32 = 0;
  private strips: usize = 0;
  /** For each strip, in f64: its edge nearer to the mode as an offset from it, and its signed width. */
  private edges: usize = 0;
  private widths: usize = 0;

  static create(): GammaTable {
    const table = changetype<GammaTable>(allocate(offsetof<GammaTable>()));
    table.strips = allocate(STRIPS * STRIP_BYTES);
    table.edges = allocate(STRIPS * 8);
    table.widths = allocate(STRIPS * 8);
    return table;
  }

  setShape(shape: f64): void {
    if (shape === this.shape) return;
    this.shape = shape;
    this.mode = shape < 1 ? shape : shape - 1;
    // From a guess at the area under the density, to the least for which the strips suffice.
    this.area = Math.sqrt(2 * Math.PI * this.mode + 1) / f64(STRIPS);
    this.layOut();
    do {
      this.area *= f64(this.used) / f64(STRIPS - 1);
      this.layOut();
    } while (this.used > STRIPS);
    for (let strip = this.used; strip < STRIPS; strip++) store<u32>(stripAt(this.strips, strip), 0, SURE);
  }

  /** Writes `count` f32 gammas of scale 1; `count` is a multiple of 16, up to MAX_GAMMA_BLOCK. */
  fill(out: usize, count: i32): void {
    fillBits(out, count);
    const end = out + (usize(count) << 2);
    for (let at = takeSurePoints(this.strips, out, end); at < end; at = takeSurePoints(this.strips, at + 16, end)) {
      for (let lane = at; lane < at + 16; lane += 4) store<f32>(lane, this.drawFrom(load<u32>(lane)));
    }
    if (this.shape < 1) lowerShape(out, count, this.shape);
  }

  /** Of the density over its value at the mode, at `offset` from there. */
  private logDensity(offset: f64): f64 {
    if (this.mode === 0) return -offset;
    const t = offset / this.mode;
    if (t <= -1) return -Infinity;
    if (abs(t) < 1e-3) return -offset * t * (0.5 - t * (1.0 / 3 - t * (0.25 - t * 0.2)));
    return this.mode * Math.log(1 + t) - offset;
  }

  /** How fast the log density falls at `offset`, which is right of the mode. Further out it falls faster. */
  private decayRate(offset: f64): f64 {
    return offset / (this.mode + offset);
  }

  private layOut(): void {
    this.used = 1;
    let offset: f64 = 0;
    let height: f64 = 1;
    while (offset === 0 || height > this.area * this.decayRate(offset)) {
      const width = this.area / height;
      height = this.addStrip(offset, width, height);
      offset += width;
    }
    put<f64>(this.edges, 0, offset);
    offset = 0;
    height = 1;
    while (offset > -this.mode && height > 1e-100) {
      const width = -this.area / height;
      height = this.addStrip(offset, width, height);
      offset += width;
    }
  }

  /** Returns the density at its far edge. */
  private addStrip(edge: f64, width: f64, height: f64): f64 {
    const farHeight = Math.exp(this.logDensity(edge + width));
    const strip = this.used++;
    if (strip >= STRIPS) return farHeight;
    const sure = floor((f64(POINTS) * farHeight) / height);
    put<f64>(this.edges, strip, edge);
    put<f64>(this.widths, strip, width);
    store<f32>(stripAt(this.strips, strip), f32(this.mode + edge + (0.5 * width) / sure));
    store<f32>(stripAt(this.strips, strip), f32(width / sure), STEP);
    store<u32>(stripAt(this.strips, strip), u32(sure), SURE);
    return farHeight;
  }

  /** One draw. If its word is not sure, by plain rejection. */
  // @inline
  private drawFrom(word: u32): f32 {
    const strip = stripAt(this.strips, word >> (32 - STRIP_BITS));
    const point = word & (POINTS - 1);
    if (point >= load<u32>(strip, SURE)) return f32(this.reject(word));
    return load<f32>(strip) + load<f32>(strip, STEP) * f32(i32(point));
  }

  private reject(first: u32): f64 {
    let offset = this.propose(first);
    while (isNaN(offset)) offset = this.propose(u32(bits64()));
    return this.mode + offset;
  }

  /** The offset that a word leads to, or NaN if it is rejected. */
  private propose(word: u32): f64 {
    const strip = i32(word >> (32 - STRIP_BITS));
    if (strip >= this.used) return NaN;
    const point = word & (POINTS - 1);
    const level = (f64(point) + uniform()) / f64(POINTS);
    const edge = get<f64>(this.edges, strip);
    if (strip === 0) {
      // The hat is an exponential of the same area as a strip.
      const excess = exponential();
      const rate = this.decayRate(edge);
      return level * this.area * rate < Math.exp(this.logDensity(edge + excess / rate) + excess)
        ? edge + excess / rate
        : NaN;
    }
    const width = get<f64>(this.widths, strip);
    const offset = edge + width * uniform();
    if (point < load<u32>(stripAt(this.strips, strip), SURE)) return offset;
    return offset > -this.mode && (level * this.area) / abs(width) < Math.exp(this.logDensity(offset)) ? offset : NaN;
  }
}

// @inline
function stripAt(strips: usize, strip: u32): usize {
  return strips + usize(strip) * STRIP_BYTES;
}

// @inline
function stripOf(strips: usize, word: u32): v128 {
  return v128.load(stripAt(strips, word >> (32 - STRIP_BITS)));
}

/** Turns words into draws, up to the first four with one that is not sure. With no call in it, the loop keeps its registers. */
// @inline
function takeSurePoints(strips: usize, from: usize, end: usize): usize {
  let at = from;
  for (; at < end; at += 16) {
    const a = stripOf(strips, load<u32>(at));
    const b = stripOf(strips, load<u32>(at, 4));
    const c = stripOf(strips, load<u32>(at, 8));
    const d = stripOf(strips, load<u32>(at, 12));
    const points = v128.and(v128.load(at), i32x4.splat(POINTS - 1));
    const sure = i64x2.shuffle(i32x4.shuffle(a, b, 2, 6, 3, 7), i32x4.shuffle(c, d, 2, 6, 3, 7), 0, 2);
    if (i32x4.bitmask(i32x4.lt_s(points, sure)) !== 15) break;
    const ab = i32x4.shuffle(a, b, 0, 4, 1, 5);
    const cd = i32x4.shuffle(c, d, 0, 4, 1, 5);
    const offsets = f32x4.mul(i64x2.shuffle(ab, cd, 1, 3), f32x4.convert_i32x4_s(points));
    v128.store(at, f32x4.add(i64x2.shuffle(ab, cd, 0, 2), offsets));
  }
  return at;
}
