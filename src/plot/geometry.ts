// Scales, and thinning to what the pixels can show, which bounds a picture's size whatever its data.
import type { Axis, Series } from "./chart.js";

export interface Scale {
  domain: readonly [number, number];
  accepts(value: number): boolean;
  pixel(value: number): number;
}

export interface Frame {
  x: Scale;
  y: Scale;
}

interface Fit {
  padded: boolean;
  /** Start at 0 if the data come near it. */
  towardZero: boolean;
}

function fitDomain(extents: ArrayLike<number>[], isLog: boolean, { padded, towardZero }: Fit): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (const values of extents) {
    for (let index = 0; index < values.length; index++) {
      if (!Number.isFinite(values[index]) || (isLog && values[index] <= 0)) continue;
      low = Math.min(low, values[index]);
      high = Math.max(high, values[index]);
    }
  }
  if (low > high) return isLog ? [1, 10] : [0, 1];
  if (isLog) {
    const margin = low === high ? 2 : padded ? (high / low) ** 0.04 : 1;
    return [low / margin, high * margin];
  }
  const isFlat = high - low <= 1e-6 * Math.abs(high);
  if (towardZero && low >= 0 && (low < 0.6 * high || isFlat)) return [0, 1.05 * high || 1];
  const margin = isFlat ? Math.abs(high) / 2 || 1 : padded ? 0.04 * (high - low) : 0;
  return [low - margin, high + margin];
}

export function scaleOf(axis: Axis, extents: ArrayLike<number>[], [start, end]: [number, number], fit: Fit): Scale {
  const isLog = axis.scale === "log";
  const domain = axis.domain ?? fitDomain(extents, isLog, fit);
  const warp = isLog ? Math.log : (value: number): number => value;
  const origin = warp(domain[0]);
  const slope = (end - start) / (warp(domain[1]) - origin);
  return {
    domain,
    accepts: (value) => Number.isFinite(warp(value)),
    pixel: (value) => start + slope * (warp(value) - origin),
  };
}

const MOST_DOTS = 60_000;

/** The pixels that dots inside the frame cover. The grid coarsens until they are few enough. */
export function thinDots({ x, y }: Series, frame: Frame): [number, number][] {
  const isInside = (value: number, { domain }: Scale): boolean => value >= domain[0] && value <= domain[1];
  for (let pitch = 0.5; ; pitch += 0.5) {
    const covered = new Set<number>();
    for (let index = 0; index < x.length && covered.size <= MOST_DOTS; index++) {
      if (!isInside(x[index], frame.x) || !isInside(y[index], frame.y)) continue;
      covered.add((Math.round(frame.x.pixel(x[index]) / pitch) << 15) | Math.round(frame.y.pixel(y[index]) / pitch));
    }
    if (covered.size <= MOST_DOTS) return Array.from(covered, (key) => [(key >> 15) * pitch, (key & 0x7fff) * pitch]);
  }
}

const MOST_LINE_POINTS = 2400;

/** The indices to draw of a line: all, or for a long one the lowest, the highest and a gap in each pixel column. */
export function thinLine({ x, y }: Series, frame: Frame): number[] {
  if (x.length <= MOST_LINE_POINTS) return Array.from(x, (_, index) => index);
  const kept: number[] = [];
  for (let index = 0; index < x.length; ) {
    const column = Math.round(frame.x.pixel(x[index]));
    let [lowest, highest, gap] = [index, index, -1];
    do {
      if (Number.isNaN(y[index])) gap = index;
      else {
        if (!(y[lowest] <= y[index])) lowest = index;
        if (!(y[highest] >= y[index])) highest = index;
      }
    } while (++index < x.length && Math.round(frame.x.pixel(x[index])) === column);
    kept.push(...new Set([lowest, highest, gap].filter((at) => at >= 0).sort((a, b) => a - b)));
  }
  return kept;
}
