import { describe, expect, test } from "vitest";
import { ENGINES } from "../../../src/config/types.js";
import { createSimulation, simulate } from "../../../src/index.js";
import { voltageHistogram } from "../../../src/models/burst/panels.js";
import { mean } from "../../support/statistics.js";
import { expectClose } from "./handover.js";

describe.each(ENGINES)("%s", (engine) => {
  const run = (params, rest = {}) => simulate({ model: "burst", params, duration: 20, seed: 1, ...rest }, { engine });

  test("stops at the last burst asked for, counted from time 0", async () => {
    const whole = await run({ n: 30 });
    const { bursts, summary, end } = await run({ n: 30, maxBursts: 7 }, { warmup: 1 });
    expect(bursts.times).toEqual(whole.bursts.times.slice(0, 7));
    expect([summary.time, end]).toEqual([bursts.times[6], bursts.times[6]]);
    expect(summary.bursts.rate).toBe(bursts.times.filter((time) => time >= 1).length / (end - 1));
  });

  test.each([1, 0.5, 0, -3])("is silent at current %d, and ends though it waits for bursts", async (current) => {
    const schedule = [{ at: 5e5, set: { coupling: 3 } }];
    const { summary } = await run(
      { n: 5, drive: { current }, maxBursts: 3 },
      { duration: 1e6, schedule, record: { binWidth: 1e4 } },
    );
    expect(summary).toMatchObject({ time: 1e6, events: 0, cascades: { rate: 0, meanSize: null } });
    expect(Object.values(summary.bursts)).toEqual([0, null, null, null, null]);
  });

  test("wakes from a long silence at a current far below rest", async () => {
    const schedule = [{ at: 900, set: { drive: { current: 2 } } }];
    const { bursts } = await run({ drive: { current: -1e12 }, maxBursts: 1 }, { duration: 1000, schedule });
    expectClose(bursts.times, [900 + Math.log(1e12 + 2)], 1e-9);
  });

  test.each(["constant", "poisson"])("starts a cascade at once from threshold, under %s drive", async (kind) => {
    const drive = kind === "constant" ? { kind, current: 0 } : { kind, rate: 1e-9 };
    const { cascades } = await run({ coupling: 0.1, drive, initial: { kind: "two-groups", count: 7, value: 1 } });
    expect([...cascades.times, ...cascades.sizes]).toEqual([0, 7]);
  });

  test("reports an endless cascade, with the spikes so far", async () => {
    const params = { n: 4, coupling: 1e30, shutoff: "depression", initial: { kind: "constant" } };
    const error = await run(params).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "runaway", message: expect.stringContaining("more than 64 times") });
    expect(error.partial.spikes.levels.length).toBe(4 * 64);
    expect(error.partial.cascades.sizes.length).toBe(0);
  });

  test.each(["failure", "depression", "random-depression", "refractory"])(
    "records levels, sizes and voltages that agree with each other and the summary, under %s",
    async (shutoff) => {
      const n = 700;
      const params = { n, coupling: 3, shutoff, drive: { current: 3 }, redraw: true, maxBursts: 4 };
      const { spikes, cascades, bursts, summary } = await run(params, { record: { burstVoltages: "all" } });
      const burstTimes = [];
      let first = 0;
      for (const [index, size] of cascades.sizes.entries()) {
        const levels = new Uint8Array(n);
        const counted = spikes.neurons.slice(first, first + size).map((neuron) => ++levels[neuron]);
        expectClose(spikes.levels.subarray(first, first + size), counted, 0);
        if (!levels.includes(0)) burstTimes.push(cascades.times[index]);
        first += size;
      }
      expect(first).toBe(spikes.times.length);
      expect(Array.from(bursts.times)).toEqual(burstTimes);
      expect(bursts.voltages.every((voltage) => voltage >= 0 && voltage < 1)).toBe(true);

      const pooled = mean(bursts.voltages);
      const variance = mean(bursts.voltages.map((voltage) => (voltage - pooled) ** 2));
      const between = mean(
        burstTimes.map((_, at) => (mean(bursts.voltages.subarray(at * n, (at + 1) * n)) - pooled) ** 2),
      );
      const { meanVoltageAfter, sdVoltageAfter, pairCorrelation } = summary.bursts;
      const correlation = variance > 0 ? ((n * between) / variance - 1) / (n - 1) : null;
      expectClose(
        [meanVoltageAfter, sdVoltageAfter, pairCorrelation],
        [pooled, Math.sqrt(variance), correlation],
        1e-12,
      );

      const listed = [3, 499, 500, 699];
      const some = await run(params, { record: { burstVoltages: listed } });
      expect(some.bursts.voltages).toEqual(bursts.voltages.filter((_, at) => listed.includes(at % n)));
    },
  );

  test("keeps the voltages when the drive and the shut-off change", async () => {
    const network = await createSimulation({ model: "burst", params: { n: 40 }, seed: 1 }, { engine });
    for (const set of [
      { drive: { kind: "poisson" } },
      { shutoff: "random-depression" },
      { drive: { kind: "constant" } },
    ]) {
      expect(network.advance(1.5).bursts.times.length).toBeGreaterThan(0);
      const before = network.voltages("E");
      network.set(set);
      expectClose(network.voltages("E"), before, 1e-14);
    }
  });
});

test("a burst of a million neurons leaves the binomial peak at coupling / e^3", async () => {
  const params = { n: 1e6, coupling: 11, initial: { kind: "constant" }, maxBursts: 1 };
  const { bursts, summary } = await simulate({ model: "burst", params, seed: 1, record: { spikes: false } });
  const p = Math.exp(-3);
  const sd = 11e-6 * Math.sqrt(999_999 * p * (1 - p));
  expect(bursts.sizes[0]).toBe(3e6);
  expectClose([summary.bursts.meanVoltageAfter, summary.bursts.sdVoltageAfter], [11e-6 * 999_999 * p, sd], 4.5e-3 * sd);
});

test.each([
  [{ params: { n: 1 } }, "params.n"],
  [{ params: { coupling: -1 } }, "params.coupling"],
  [{ params: { shutoff: "failur" } }, "params.shutoff"],
  [{ params: { drive: { kind: "poisson", rate: 0 } } }, "params.drive.rate"],
  [{ params: { drive: { kind: "poisson", jump: 0 } } }, "params.drive.jump"],
  [{ params: { initial: { kind: "gaussian", mean: 1 } } }, "params.initial.mean"],
  [{ params: { initial: { kind: "gaussian", sd: 1.1 } } }, "params.initial.sd"],
  [{ params: { initial: { kind: "constant", value: 1.1 } } }, "params.initial.value"],
  [{ params: { n: 20, initial: { kind: "two-groups" } } }, "params.initial.count"],
  [{ params: { redraw: true, initial: { kind: "constant", value: 1 - 1e-10 } } }, "params.initial.value"],
  [{ params: { redraw: true, initial: { kind: "gaussian", mean: 1 - 1e-10, sd: 0 } } }, "params.initial.mean"],
  [
    { params: { initial: { kind: "two-groups", value: 1 } }, schedule: [{ at: 1, set: { redraw: true } }] },
    "params.initial.value",
  ],
  [{ params: { maxBursts: 2.5 } }, "params.maxBursts"],
  [{ record: { burstVoltages: [100] } }, "record.burstVoltages"],
])("refuses %j", (config, field) =>
  expect(simulate({ model: "burst", ...config })).rejects.toMatchObject({ code: "invalid-config", field }),
);

test.each([0, 0.05, 0.0007, 3])("the histogram of voltages has area 1 at spacing %d", (spacing) => {
  const { x, y } = voltageHistogram(Float64Array.of(0, 0.35, 0.35, 0.9999), spacing);
  expect(y.reduce((sum, density) => sum + density) * (x[1] - x[0])).toBeCloseTo(1, 12);
});

// Long enough for several rebases, each of which finds nearly every voltage at 0.
test.each([0.5, -1e12])("after a current of %d, only sparse arrivals disturb the decay", async (current) => {
  const drive = { kind: "poisson", rate: 1e-4, jump: 0.25 };
  const schedule = [{ at: 1, set: { drive } }];
  const network = await createSimulation({
    model: "burst",
    params: { n: 3000, drive: { current } },
    schedule,
    seed: 1,
  });
  network.advance(1);
  for (let step = 0; step < 80; step++) {
    const [before, eventsBefore] = [network.voltages("E"), network.summary().events];
    network.advance(10);
    const surplus = network.voltages("E").map((voltage, at) => voltage - before[at] * Math.exp(-10));
    const arrivals = network.summary().events - eventsBefore;
    // The clock rounds once for each arrival, and a negligible voltage becomes 0.
    const rounding = (at) => (arrivals + 10) * Number.EPSILON * network.time * Math.abs(before[at]) + 1e-99;
    const disturbed = surplus.filter((value, at) => Math.abs(value) > rounding(at));
    expect(disturbed.length).toBeLessThanOrEqual(arrivals);
    expect(disturbed.filter((value) => value < drive.jump * Math.exp(-10) || value > 1)).toHaveLength(0);
  }
  expect(network.summary().events).toBeGreaterThan(100);
});
