import { DOMParser } from "linkedom";
import { expect } from "vitest";

/** A number that failed to compute shows as one of these words. */
export function expectNoBrokenNumbers(markup, label = "") {
  expect(markup.match(/.{0,60}\b(NaN|Infinity|undefined)\b.{0,20}/)?.[0], label).toBeUndefined();
}

export function parseSvg(svg) {
  expectNoBrokenNumbers(svg);
  return new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
}

export const range = (length, valueAt = (at) => at) => Float64Array.from({ length }, (_, at) => valueAt(at));

export const scatter = (at) => Math.abs(Math.sin(at * at) * 1e4) % 1;
