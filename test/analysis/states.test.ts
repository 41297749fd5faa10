import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findEpisodes, voltageModes, voltagePeaks } from "../../src/analysis/index.js";

describe("episodes", () => {
  it("are chains of three bursts or more, and the rest", () => {
    const { episodes, synchronousShare, dwellTimes } = findEpisodes([2, 3, 4, 6, 6.5, 9, 9.5, 10, 11, 18.5, 19, 19.5], {
      start: 0,
      end: 20,
    });
    expect(episodes.map(({ start, synchronous }) => [start, synchronous])).toEqual([
      [0, false],
      [2, true],
      [4, false],
      [9, true],
      [11, false],
      [18.5, true],
      [19.5, false],
    ]);
    expect(synchronousShare).toBe(0.25);
    expect([...dwellTimes.synchronous]).toEqual([2, 2]);
    expect([...dwellTimes.asynchronous]).toEqual([5, 7.5]);
  });

  it("count only bursts in the span, with the gap in force", () => {
    expect(findEpisodes([1, 2, 3, 4, 5], { start: 2, end: 4 }).synchronousShare).toBe(1);
    expect(findEpisodes([1, 2, 3, 4, 5], { start: 2.5, end: 4.5 }).synchronousShare).toBe(0);
    expect(
      findEpisodes([0, 2, 4, 6, 8], { start: 0, end: 8, maxGap: (time) => (time > 5 ? 2 : 1) }).synchronousShare,
    ).toBe(0.5);
  });
});

describe("voltages", () => {
  it("fall into modes, of which those with 2.5% are prominent", () => {
    const voltages = [0.9, ...Array(77).fill(0.25), 0.5, 0.5 + 5e-10];
    expect(voltageModes(voltages).map(({ count, prominent }) => [count, prominent])).toEqual([
      [77, true],
      [2, true],
      [1, false],
    ]);
    expect(voltageModes(voltages)[0].voltage).toBe(0.25);
  });

  it("have peaks where groups stand apart, at the ends too", () => {
    const voltages = [...Array(50).fill(0), ...Array(46).fill(0.6), ...Array(4).fill(0.3)];
    expect(voltagePeaks(voltages).map(({ voltage }) => voltage)).toEqual([0, 0.6]);
    expect(voltagePeaks([5], 10)[0].height).toBeCloseTo(1 / (0.2 * Math.sqrt(2 * Math.PI)), 10);
    expect(voltagePeaks([0.5025])).toHaveLength(1);
  });

  it("have the peaks of the plain sum of Gaussians", () => {
    const voltages = fc.array(
      fc.integer({ min: 0, max: 1e6 }).map((step) => (step * Math.SQRT2) % 1),
      { minLength: 1, maxLength: 30, size: "max" },
    );
    const check = (values) => {
      const grid = Array.from({ length: 201 }, (_, at) => at / 200);
      const d = [0, ...grid.map((x) => values.reduce((sum, v) => sum + Math.exp(-((x - v) ** 2) / 0.0008), 0)), 0];
      const low = (side, top) =>
        Math.min(
          top,
          ...side.slice(
            0,
            [...side, Infinity].findIndex((height) => height > top),
          ),
        );
      const stands = (top, at) =>
        top - Math.max(low(d.slice(0, at).reverse(), top), low(d.slice(at + 1), top)) >= Math.max(...d) / 10;
      expect(voltagePeaks(values).map(({ voltage }) => voltage)).toEqual(
        grid.filter((_, at) => stands(d[at + 1], at + 1)),
      );
    };
    fc.assert(fc.property(voltages, check), { seed: 1, numRuns: 50 });
  });
});
