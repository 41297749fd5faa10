// Distribution functions from their series, independent of the samplers.

/** By Stirling's series, after shifting the argument up. */
export function logGamma(x) {
  if (x < 20) return logGamma(x + 1) - Math.log(x);
  return (
    (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5)
  );
}

export function gammaLaw(shape) {
  const normalizer = logGamma(shape + 1);
  return (x) => {
    let sum = 1;
    for (let k = 1, term = 1; term > 1e-12 * sum; k++) {
      term *= x / (shape + k);
      sum += term;
    }
    return Math.min(sum * Math.exp(shape * Math.log(x) - x - normalizer), 1);
  };
}

const halfSquareLaw = gammaLaw(0.5);
export const normalLaw = (z) => 0.5 + 0.5 * Math.sign(z) * halfSquareLaw((z * z) / 2);
export const exponentialLaw = (x) => -Math.expm1(-x);

export const poissonChance = (mean) => (k) => Math.exp(k * Math.log(mean) - mean - logGamma(k + 1));
export const binomialChance = (n, p) => (k) =>
  k > n
    ? 0
    : Math.exp(logGamma(n + 1) - logGamma(k + 1) - logGamma(n - k + 1) + k * Math.log(p) + (n - k) * Math.log1p(-p));
