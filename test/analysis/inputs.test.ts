import { describe, expect, it } from "vitest";
import * as exported from "../../src/analysis/index.js";
import { simulate } from "../../src/index.js";
import { episodesOf } from "../../src/models/cascade/episodes.js";
import { mean } from "../support/statistics.js";
import { trainsOf } from "./trains.js";

const analysis = { ...exported };
const silent = trainsOf([]);
const trains = trainsOf([
  [1, 0],
  [2, 1],
  [3, 0],
]);
const trace = { rates: [1, 2, 3], binWidth: 0.001, neuronCount: 1 };

describe("no data", () => {
  it.each(["isiCv", "isiHistogram", "fanoFactor", "coincidence", "countCorrelation"])("gives null in %s", (name) => {
    expect(analysis[name](silent)).toBeNull();
    expect(analysis[name]({ ...silent, neuronCount: 0, end: 0 })).toBeNull();
  });

  it.each(["skewness", "coefficientOfVariation", "histogram", "sizeDistribution", "pairCorrelation"])(
    "gives null in %s",
    (name) => {
      expect(analysis[name]([])).toBeNull();
    },
  );

  it("gives null for silent, flat and short traces", () => {
    const none = analysis.binSpikes(silent, 0.001);
    expect(analysis.autocorrelation(none)).toBeNull();
    expect(analysis.spectralPeak(analysis.powerSpectrum(none))).toBeNull();
    expect(analysis.powerSpectrum(trace)).toBeNull();
    expect(analysis.skewness([5, 5, 5 + 1e-9])).toBeNull();
    expect(analysis.correlation([1, 1], [1, 2])).toBeNull();
    expect(analysis.findEpisodes([], { start: 1, end: 1 }).synchronousShare).toBeNull();
  });

  it("gives empty lists", () => {
    for (const name of ["interspikeIntervals", "silences", "lifetimes"]) expect(analysis[name](silent)).toHaveLength(0);
    for (const name of ["voltageModes", "voltagePeaks"]) expect(analysis[name]([])).toEqual([]);
  });
});

describe("bad input", () => {
  it.each([
    ["times[1]", () => analysis.isiCv({ times: [2, 1], neurons: [0, 0] })],
    ["times[0]", () => analysis.findCascades({ times: [Number.NaN] })],
    ["times", () => analysis.silences(undefined)],
    ["neurons.length", () => analysis.lifetimes({ times: [1], neurons: [] })],
    ["neurons[0]", () => analysis.isiCv({ times: [1], neurons: [-1] })],
    ["neuronCount", () => analysis.coincidence({ ...trains, neuronCount: 1 })],
    ["start", () => analysis.fanoFactor({ times: [], neurons: [] })],
    ["end", () => analysis.binSpikes({ ...trains, end: -1 }, 1)],
    ["binWidth", () => analysis.binSpikes(trains, 1e-12)],
    ["binWidth", () => analysis.countCorrelation(trains, "5 ms")],
    ["binWidth", () => analysis.fanoFactor(trace, 0.0025)],
    ["rates", () => analysis.autocorrelation([1, 2])],
    ["segment", () => analysis.powerSpectrum(trace, 0)],
    ["options.bin", () => analysis.histogram([1], { bin: 3 })],
    ["options.max", () => analysis.histogram([1], { min: 2, max: 1 })],
    ["sizes[0]", () => analysis.sizeDistribution([0])],
    ["options.maxGap", () => analysis.findEpisodes([], { start: 0, end: 1, maxGap: -1 })],
    ["snapshots[1].length", () => analysis.pairCorrelation([[1, 2], [1]])],
    ["voltages[0]", () => analysis.voltagePeaks([Number.NaN])],
    ["result", () => analysis.spikeTrains(trains, "E")],
  ])("names %s", (field, call) => {
    expect(call).toThrow(expect.objectContaining({ name: "SpikefallError", field }));
  });
});

describe("on a run", () => {
  const config = {
    model: "cascade",
    params: { nE: 100, nI: 10, pEtoE: 0.095, pEtoI: 0.1 },
    duration: 150,
    warmup: 2,
    seed: 1,
  };

  it("agrees with the summary", async () => {
    const result = await simulate({ ...config, schedule: [{ at: 70, set: { leak: 0.6 } }] });
    for (const name of ["E", "I"]) {
      const { rate, isiCv } = result.summary.populations[name];
      const [spikes, activity] = [analysis.spikeTrains(result, name), analysis.rateTrace(result, name)];
      expect(analysis.isiCv(spikes)).toBeCloseTo(isiCv, 10);
      expect(mean(activity.rates)).toBeCloseTo(rate, 9);
      expect(analysis.binSpikes(spikes, activity.binWidth)).toEqual(activity);
    }
    expect(analysis.findCascades(result.spikes).sizes).toEqual(result.cascades.sizes);
    const { synchronousShare, dwellTimes } = episodesOf(result);
    expect(dwellTimes.synchronous.length).toBeGreaterThan(3);
    expect(synchronousShare).toBeCloseTo(result.summary.cascades.synchronousShare, 12);
  });

  it("counts the recorded neurons alone in spike trains", async () => {
    const result = await simulate({ ...config, duration: 3, record: { spikes: [3, 5, 100] } });
    expect(["E", "I"].map((name) => analysis.spikeTrains(result, name).neuronCount)).toEqual([2, 1]);
    expect(analysis.rateTrace(result, "E").neuronCount).toBe(100);
    expect(() => analysis.rateTrace(result, "e")).toThrow('Did you mean "E"?');
  });
});
