import FFT from "fft.js";

/** Complex numbers are stored as real, imaginary, real, … */
type Complex = Float64Array;

function transformer(least: number): FFT {
  return new FFT(2 ** Math.ceil(Math.log2(Math.max(least, 2))));
}

/** Adds `first` times the conjugate of `second` to `sum`. */
function addProducts(sum: Complex, first: Complex, second: Complex): void {
  for (let at = 0; at < sum.length; at += 2) {
    sum[at] += first[at] * second[at] + first[at + 1] * second[at + 1];
    sum[at + 1] += first[at + 1] * second[at] - first[at] * second[at + 1];
  }
}

/** For each lag below `lags`, the sum of values[t] values[t + lag]. Working in blocks keeps the memory to O(lags). */
export function lagProducts(values: ArrayLike<number>, lags: number): Float64Array {
  const fft = transformer(Math.max(2 * lags, 1024));
  const stride = fft.size - lags;
  const [block, blockWaves, reachWaves, sum] = Array.from({ length: 4 }, () => new Float64Array(2 * fft.size));
  for (let from = 0; from < values.length; from += stride) {
    block.fill(0);
    for (let at = Math.min(fft.size, values.length - from) - 1; at >= 0; at--) block[2 * at] = values[from + at];
    fft.transform(reachWaves, block);
    fft.transform(blockWaves, block.fill(0, 2 * stride));
    addProducts(sum, reachWaves, blockWaves);
  }
  fft.inverseTransform(block, sum);
  return Float64Array.from({ length: lags }, (_, lag) => block[2 * lag]);
}

/**
 * A function that adds the squared magnitudes of a segment's Fourier transform to `power`. Bluestein's chirp lets the
 * length be any number, so that 250 bins of 1 ms give a grid of exactly 4 Hz.
 */
export function periodogramAdder(length: number): (segment: Float64Array, power: Float64Array) => void {
  const fft = transformer(2 * length - 1);
  const [chirp, chirpWaves, padded, waves] = Array.from({ length: 4 }, () => new Float64Array(2 * fft.size));
  for (let at = 0; at < length; at++) {
    const angle = (-Math.PI * ((at * at) % (2 * length))) / length;
    for (const place of [at, (fft.size - at) % fft.size]) chirp.set([Math.cos(angle), Math.sin(angle)], 2 * place);
  }
  fft.transform(chirpWaves, chirp);
  return (segment, power) => {
    padded.fill(0);
    for (let at = 0; at < 2 * length; at++) padded[at] = segment[at >> 1] * chirp[at];
    fft.transform(waves, padded);
    addProducts(padded.fill(0), waves, chirpWaves);
    fft.inverseTransform(waves, padded);
    for (let at = 0; at < power.length; at++) power[at] += waves[2 * at] ** 2 + waves[2 * at + 1] ** 2;
  };
}
