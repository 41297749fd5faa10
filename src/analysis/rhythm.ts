import { lagProducts, periodogramAdder } from "./fourier.js";
import { checkAtLeast, checkNumbers, checkOptions, checkTrace, demand, type RateTrace } from "./inputs.js";
import { meanOf } from "./moments.js";

export interface Autocorrelation {
  lags: Float64Array;
  values: Float64Array;
}

/**
 * mean(rate(t) rate(t + lag)) / mean(rate)^2, for lags up to `maxLag` that fit in the trace. No mean is removed,
 * so it tends to 1. Null if nothing fires.
 */
export function autocorrelation(trace: RateTrace, maxLag = 0.2): Autocorrelation | null {
  checkTrace(trace);
  checkAtLeast(maxLag, 0, "maxLag");
  const { rates, binWidth } = trace;
  const mean = meanOf(rates);
  if (!(mean > 0)) return null;
  const sums = lagProducts(rates, Math.min(Math.floor(maxLag / binWidth + 1e-6) + 1, rates.length));
  return {
    lags: sums.map((_, lag) => lag * binWidth),
    values: sums.map((sum, lag) => sum / (rates.length - lag) / mean ** 2),
  };
}

export interface Spectrum {
  frequencies: Float64Array;
  /** Relative to a Poisson train of the same rate, which has 1 at every frequency. */
  power: Float64Array;
}

/**
 * Welch's estimate: the mean periodogram of half-overlapping Hann segments, each `segment` long, after the trace's
 * mean is removed. Null if nothing fires, or the trace is shorter than a segment.
 */
export function powerSpectrum(trace: RateTrace, segment = 0.25): Spectrum | null {
  checkTrace(trace);
  const { rates, binWidth, neuronCount } = trace;
  const length = Math.round(segment / binWidth);
  demand(Number.isFinite(segment) && length >= 4, "segment", segment, `at least 4 bins long: ${4 * binWidth}`);
  const mean = meanOf(rates);
  if (length > rates.length || !(mean > 0)) return null;
  const hann = Float64Array.from({ length }, (_, at) => Math.sin((Math.PI * at) / length) ** 2);
  const addPeriodogram = periodogramAdder(length);
  const tapered = new Float64Array(length);
  const power = new Float64Array(Math.floor(length / 2) + 1);
  let segments = 0;
  for (let from = 0; from + length <= rates.length; from += Math.floor(length / 2), segments++) {
    for (let at = 0; at < length; at++) tapered[at] = hann[at] * (rates[from + at] - mean);
    addPeriodogram(tapered, power);
  }
  const poissonPower = (hann.reduce((sum, weight) => sum + weight * weight, 0) * mean) / (neuronCount * binWidth);
  return {
    frequencies: power.map((_, at) => at / (length * binWidth)),
    power: power.map((sum) => sum / segments / poissonPower),
  };
}

/** The highest point of a spectrum between two frequencies, by default 8 and 200 Hz. Null if it has no power there. */
export function spectralPeak(
  spectrum: Spectrum | null,
  options: { min?: number; max?: number } = {},
): { frequency: number; power: number } | null {
  checkOptions(options, ["min", "max"]);
  const { min = 8, max = 200 } = options;
  checkAtLeast(min, 0, "options.min");
  demand(max >= min, "options.max", max, `a number of at least ${min}`);
  if (spectrum === null) return null;
  checkNumbers(spectrum?.frequencies, "frequencies");
  checkNumbers(spectrum.power, "power");
  let peak = { frequency: 0, power: 0 };
  for (const [at, frequency] of spectrum.frequencies.entries()) {
    const isInBand = frequency >= min * (1 - 1e-9) && frequency <= max * (1 + 1e-9);
    if (isInBand && spectrum.power[at] > peak.power) peak = { frequency, power: spectrum.power[at] };
  }
  return peak.power > 0 ? peak : null;
}
