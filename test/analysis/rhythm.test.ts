import { describe, expect, it } from "vitest";
import { autocorrelation, binSpikes, powerSpectrum, spectralPeak } from "../../src/analysis/index.js";
import { expectMean, mean } from "../support/statistics.js";
import { overSeeds, poissonTrains, randomFor } from "./trains.js";

const traceOf = (length, rateAt) => ({
  rates: Array.from({ length }, (_, at) => rateAt(at * 0.001)),
  binWidth: 0.001,
  neuronCount: 100,
});
const wave = traceOf(4000, (time) => 20 + 10 * Math.cos(2 * Math.PI * 40 * time));

describe("the autocorrelation", () => {
  it.each([
    [1, 0],
    [7, 1],
    [1000, 0.03],
    [3000, 0.2],
    [2500, 0.7],
  ])("of %i bins up to %f s is the plain mean of products", (length, maxLag) => {
    const random = randomFor(length);
    const trace = traceOf(length, () => random.exponential());
    const { rates } = trace;
    const { lags, values } = autocorrelation(trace, maxLag);
    expect(lags).toHaveLength(Math.min(Math.round(maxLag * 1000) + 1, length));
    for (const [lag, value] of values.entries()) {
      expect(value).toBeCloseTo(mean(rates.slice(lag).map((rate, at) => rate * rates[at])) / mean(rates) ** 2, 10);
    }
  });

  it("of a wave swings about 1", () => {
    const { values } = autocorrelation(wave);
    expect(values[0]).toBeCloseTo(1.125, 10);
    expect(values[25]).toBeCloseTo(1.125, 10);
  });
});

describe("the spectrum", () => {
  it("finds a wave's frequency and power on a 4 Hz grid", () => {
    const spectrum = powerSpectrum(wave);
    expect([spectrum.frequencies[1], spectrum.frequencies.at(-1)]).toEqual([4, 500]);
    // A Hann window of L bins sums to L / 2, and its squares to 3 L / 8. The counts swing by 1 about 2.
    const { frequency, power } = spectralPeak(spectrum);
    expect(frequency).toBe(40);
    expect(power).toBeCloseTo((250 / 4) ** 2 / ((3 * 250) / 8) / 2, 8);
    expect(spectralPeak(spectrum, { min: 44 }).frequency).toBe(44);
  });

  it.each([4, 16, 37, 250])("of one segment of %i bins is its plain Fourier transform", (length) => {
    const random = randomFor(length);
    const trace = traceOf(length, () => random.exponential());
    const centre = mean(trace.rates);
    const tapered = trace.rates.map(
      (rate, at) => (rate - centre) * (0.5 - 0.5 * Math.cos((2 * Math.PI * at) / length)),
    );
    for (const [k, power] of powerSpectrum(trace, length / 1000).power.entries()) {
      const part = (wave) => tapered.reduce((sum, value, at) => sum + value * wave((2 * Math.PI * k * at) / length), 0);
      expect(power).toBeCloseTo((0.1 * (part(Math.cos) ** 2 + part(Math.sin) ** 2)) / ((3 * length) / 8) / centre, 10);
    }
  });

  it("of Poisson trains is 1", () => {
    expectMean(
      overSeeds((seed) => mean(powerSpectrum(binSpikes(poissonTrains(seed, 30, 20, 10), 0.001)).power.slice(2))),
      1,
    );
  });
});
