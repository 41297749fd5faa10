// The law of the time that a gap takes to close, with no kicks.

export interface Passage {
  decay: number;
  noise: number;
  gap: number;
}

/** Below this the series of erf is short, and above it the continued fraction of erfc. */
const CROSSOVER = 2;

/** log erf x for x >= 0, with full relative precision also where erf is nearly 1. */
function logErf(x: number): number {
  const gauss = Math.exp(-x * x) / Math.sqrt(Math.PI);
  if (x < CROSSOVER) {
    let sum = 0;
    for (let k = 0, term = x; sum + term > sum; term *= (2 * x * x) / (2 * ++k + 1)) sum += term;
    return Math.log(2 * gauss * sum);
  }
  let fraction = x;
  for (let k = 60; k > 0; k--) fraction = x + k / 2 / fraction;
  return Math.log1p(-gauss / fraction);
}

function scaledGap({ decay, noise, gap }: Passage): number {
  return (gap * Math.sqrt(decay)) / noise;
}

/** The x for which the passage outlasts `time` with the chance erf x. */
function reach(passage: Passage, time: number): number {
  const faded = scaledGap(passage) * Math.exp(-passage.decay * time);
  return faded / Math.sqrt(-Math.expm1(-2 * passage.decay * time));
}

export function passageSurvival(passage: Passage, time: number): number {
  return time > 0 ? Math.exp(logErf(reach(passage, time))) : 1;
}

export function passageDensity(passage: Passage, time: number): number {
  const x = time > 0 ? reach(passage, time) : Infinity;
  if (x === Infinity) return 0;
  return (2 * passage.decay * x * Math.exp(-x * x)) / (Math.sqrt(Math.PI) * -Math.expm1(-2 * passage.decay * time));
}

/**
 * The mean of the least of `count` passages: the integral of survival^count over time. In terms of log x the
 * integrand is smooth and falls exponentially both ways, so the trapezoid rule is exact to rounding at any scale.
 */
export function meanOfFirstPassage(passage: Passage, count = 1): number {
  const centre = Math.log(scaledGap(passage));
  if (centre === -Infinity) return 0;
  const step = 0.1 / (1 + Math.log(count));
  const first = Math.min(centre, 0) - 40;
  const points = (Math.max(centre, 2) + 20 - first) / step;
  let sum = 0;
  for (let point = 0; point < points; point++) {
    const logX = first + point * step;
    sum += Math.exp(count * logErf(Math.exp(logX))) / (1 + Math.exp(2 * (logX - centre)));
  }
  return (sum * step) / passage.decay;
}
