// What a layer's input does to it, and where it settles. assembly/models/chain/mean-field/stationary.ts is the twin.
import { type ChainParams, kickSizes } from "../params.js";

/** The CV is NaN if there are no intervals. */
export interface Firing {
  rate: number;
  cv: number;
}

/** Per second. */
export interface Diffusion {
  drift: number;
  variance: number;
}

/** The variance that one Hz of Poisson input brings: the sum of j^2 / C. */
export function shotVariance(chain: ChainParams): number {
  const kicks = kickSizes(chain);
  return chain.jExc * kicks.exc + chain.jInh * kicks.inh;
}

/** The variance that one Hz brings from a layer that settles at `source`. */
export function variancePerHz(chain: ChainParams, source: Firing): number {
  return shotVariance(chain) * (chain.rescaleNoise && source.cv >= 0 ? source.cv ** 2 : 1);
}

/** Eq. 3 of the paper, with the leak folded into the drift. */
export function diffusionOf({ jExc, jInh, leak, noise }: ChainParams, rate: number, perHz: number): Diffusion {
  return { drift: (jExc + jInh) * rate - leak, variance: perHz * rate + noise * noise };
}

/** For |z| < 1, the next term is below 1e-17 of the sum. */
const SERIES_TERMS = 24;

/**
 * An interval is the passage from floor to threshold less that from floor to reset. Each branch takes the
 * difference term by term, so that a reset near the threshold loses no digits.
 */
export function firingOf({ threshold, reset, floor }: ChainParams, { drift, variance }: Diffusion): Firing {
  const span = threshold - floor;
  const gap = (threshold - reset) / span;
  const z = (2 * drift * span) / variance;
  if (!Number.isFinite(z * z)) {
    return drift > 0 ? { rate: drift / (threshold - reset), cv: 0 } : { rate: 0, cv: variance > 0 ? 1 : Number.NaN };
  }
  const unit = variance / (2 * span * span);
  if (Math.abs(z) < 1) {
    let mean = 0;
    let spread = 0;
    // `share` is 1 - (1 - gap)^m, and `term` is (-z)^(m - 2) / m!.
    let share = gap * (2 - gap);
    for (let m = 2, term = 1 / 2, power = 16; m < SERIES_TERMS; m++, term *= -z / m, power *= 2) {
      const nextShare = gap + (1 - gap) * share;
      mean += term * share;
      spread += (term * (power - 4 * m - 4) * (gap + (1 - gap) * nextShare)) / ((m + 1) * (m + 2));
      share = nextShare;
    }
    return { rate: unit / mean, cv: Math.sqrt(spread) / mean };
  }
  const zGap = z * gap;
  const zReset = z - zGap;
  const [once, twice] = [Math.expm1(-Math.abs(zGap)), Math.expm1(-2 * Math.abs(zGap))];
  if (z > 0) {
    const tail = Math.exp(-zReset);
    const mean = zGap + tail * once;
    const spread = 2 * zGap + tail * (tail * twice + 4 * ((z + 1) * once + zGap));
    return { rate: unit * z * (z / mean), cv: Math.sqrt(spread) / mean };
  }
  // Here e^-z, which may overflow, is factored out of the mean and the sd.
  const rarity = Math.exp(z);
  const mean = zGap * rarity - once;
  const spread = rarity * (2 * zGap * rarity + 4 * (zGap - (zReset + 1) * once)) - twice;
  return { rate: (rarity * z * z * unit) / mean, cv: Math.sqrt(spread) / mean };
}

/** From L0 on. */
export function stationaryLayers(chain: ChainParams): Firing[] {
  const layers = [{ rate: chain.inputRate, cv: chain.inputRate > 0 ? 1 : Number.NaN }];
  for (let source = 0; source < chain.layers; source++) {
    layers.push(firingOf(chain, diffusionOf(chain, layers[source].rate, variancePerHz(chain, layers[source]))));
  }
  return layers;
}
