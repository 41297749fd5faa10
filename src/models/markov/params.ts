import { SpikefallError } from "../../config/errors.js";
import { type NumberField, number, type Values } from "../../config/fields.js";
import { MAX_NEURONS } from "../../config/limits.js";

/** The kernel's fixed-point jumps have room for twice this many potentials. */
const MAX_POTENTIAL = 1e6;

function size(fallback: number, kind: string): NumberField<number> {
  return number({ default: fallback, integer: true, min: 0, max: MAX_NEURONS, meaning: `Number of ${kind} neurons.` });
}

function drive(target: string): NumberField {
  const meaning = `Rate of the Poisson drive of each ${target} neuron.`;
  return number({ default: 7000, min: 0, unit: "Hz", live: true, meaning });
}

function chance(fallback: number, source: string, target: string): NumberField<number> {
  const meaning = `Chance that an ${source} spike reaches a given ${target} neuron.`;
  return number({ default: fallback, min: 0, max: 1, live: true, meaning });
}

function kick(fallback: number, meaning: string): NumberField<number> {
  return number({ default: fallback, min: 0, live: true, meaning });
}

function delay(fallback: number, source: string, target: string): NumberField {
  const meaning = `Mean delay of an ${source} kick to an ${target} neuron.`;
  return number({ default: fallback, above: 0, unit: "s", live: true, meaning });
}

export const params = {
  nE: size(300, "excitatory"),
  nI: size(100, "inhibitory"),
  threshold: number({
    default: 100,
    integer: true,
    min: 1,
    max: MAX_POTENTIAL,
    meaning: "Potential at which a neuron fires.",
  }),
  reversal: number({
    default: 66,
    integer: true,
    min: 0,
    max: MAX_POTENTIAL,
    meaning: "How far below 0 inhibition can take the potential.",
  }),
  driveRateE: drive("E"),
  driveRateI: drive("I"),
  refractory: number({
    default: 0.0025,
    min: 0,
    unit: "s",
    live: true,
    meaning: "Mean of the exponential refractory time; 0 means none.",
  }),
  pEtoE: chance(0.15, "E", "E"),
  pEtoI: chance(0.5, "E", "I"),
  pItoE: chance(0.5, "I", "E"),
  pItoI: chance(0.4, "I", "I"),
  sEtoE: kick(5, "Size of an E kick to an E neuron."),
  sEtoI: kick(2, "Size of an E kick to an I neuron."),
  sItoE: kick(4.91, "Size of an I kick to an E neuron at the threshold. It shrinks toward the reversal."),
  sItoI: kick(4.91, "Size of an I kick to an I neuron at the threshold. It shrinks toward the reversal."),
  tauEtoE: delay(0.002, "E", "E"),
  tauEtoI: delay(0.0012, "E", "I"),
  tauItoE: delay(0.0045, "I", "E"),
  tauItoI: delay(0.0045, "I", "I"),
};

export type MarkovParams = Values<typeof params>;

/** Where code counts populations, E is 0 and I is 1. */
export const TYPES = ["E", "I"] as const;

export interface Pathway {
  source: number;
  target: number;
  chance: number;
  size: number;
  delay: number;
}

/** E to E, E to I, I to E, I to I. */
export function pathwaysOf(values: MarkovParams): Pathway[] {
  return TYPES.flatMap((from, source) =>
    TYPES.map((to, target) => {
      const name = `${from}to${to}` as const;
      return { source, target, chance: values[`p${name}`], size: values[`s${name}`], delay: values[`tau${name}`] };
    }),
  );
}

export function checkParams({ nE, nI }: MarkovParams): void {
  if (nE + nI > 0) return;
  const message = "params.nE and params.nI are both 0, but there must be at least one neuron.";
  throw new SpikefallError("invalid-config", message, { field: "params.nE" });
}
