import { invalid } from "./errors.js";
import { MAX_SEED_LENGTH } from "./limits.js";

export type Seed = number | string;

/** 1 and "1" are the same seed. An absent one is chosen. */
export function resolveSeed(input: unknown): Seed {
  if (input === undefined) return crypto.getRandomValues(new Uint32Array(1))[0];
  if (typeof input === "number" && Number.isSafeInteger(input)) return input + 0;
  if (typeof input !== "string" || input.length === 0 || input.length > MAX_SEED_LENGTH) {
    throw invalid("seed", input, `a whole number below 2^53, or a text of 1 to ${MAX_SEED_LENGTH} characters`);
  }
  return Number.isSafeInteger(Number(input)) && String(Number(input)) === input ? Number(input) : input;
}

/** The seed of repeat number `index`, counted from 0. */
export function nthSeed(seed: Seed, index: number): Seed {
  if (index === 0) return seed;
  return typeof seed === "number" && Number.isSafeInteger(seed + index) ? seed + index : `${seed}-${index}`;
}
