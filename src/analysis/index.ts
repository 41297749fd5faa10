export {
  type Episode,
  type Episodes,
  findCascades,
  findEpisodes,
  type SizeDistribution,
  sizeDistribution,
} from "./cascades.js";
export type { RateTrace, SpikeList, SpikeTrains } from "./inputs.js";
export { interspikeIntervals, isiCv, isiHistogram, lifetimes, silences } from "./intervals.js";
export { coefficientOfVariation, type Histogram, histogram, skewness } from "./moments.js";
export { type Autocorrelation, autocorrelation, powerSpectrum, type Spectrum, spectralPeak } from "./rhythm.js";
export { binSpikes, rateTrace, spikeTrains } from "./select.js";
export { coincidence, correlation, countCorrelation, fanoFactor, pairCorrelation } from "./synchrony.js";
export { type VoltageMode, voltageModes, voltagePeaks } from "./voltages.js";
