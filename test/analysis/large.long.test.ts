import { expect, it } from "vitest";
import {
  autocorrelation,
  binSpikes,
  coincidence,
  countCorrelation,
  fanoFactor,
  findCascades,
  findEpisodes,
  isiCv,
  lifetimes,
  powerSpectrum,
  silences,
  sizeDistribution,
  skewness,
  spectralPeak,
  voltageModes,
  voltagePeaks,
} from "../../src/analysis/index.js";

// Two groups of 500 neurons fire in turn, every 25 ms: ten million spikes whose statistics are all known.
const SPIKES = 1e7;
const times = new Float64Array(SPIKES).map((_, at) => 0.025 * Math.floor(at / 500) + 0.0005);
const trains = {
  times,
  neurons: new Uint32Array(SPIKES).map((_, at) => at % 1000),
  neuronCount: 1000,
  start: 0,
  end: 500,
};

it("ten million spikes give their intervals", () => {
  expect(isiCv(trains)).toBeCloseTo(0, 9);
  expect(silences(trains).length).toBe(SPIKES - 1000);
  expect(lifetimes(trains).length).toBe(SPIKES - 2);
});

it("ten million spikes give their synchrony", () => {
  expect(fanoFactor(trains)).toBeCloseTo(400, 6);
  expect(coincidence(trains)).toBeCloseTo(499 / 999, 12);
  expect(countCorrelation(trains)).toBeCloseTo((499 - 500 / 9) / 999, 9);
  const trace = binSpikes(trains, 0.001);
  expect(skewness(trace.rates)).toBeCloseTo(23 / Math.sqrt(24), 6);
  expect(autocorrelation(trace, 100).values[50_000]).toBeCloseTo(25, 6);
  expect(spectralPeak(powerSpectrum(trace), { max: 60 }).frequency).toBe(40);
});

it("ten million spikes give their cascades and episodes", () => {
  expect([...sizeDistribution(findCascades(trains).sizes).counts]).toEqual([20_000]);
  expect(findEpisodes(times, { start: 0, end: 500 }).synchronousShare).toBeCloseTo(1 - 0.025 / 500, 9);
});

it("ten million voltages give their modes and peaks", () => {
  const voltages = times.map((_, at) => (at % 2 ? 0.25 : 0.75));
  expect(voltageModes(voltages).map(({ count }) => count)).toEqual([5e6, 5e6]);
  expect(voltagePeaks(voltages).map(({ voltage }) => voltage)).toEqual([0.25, 0.75]);
});
