import { invalid } from "../../config/errors.js";
import { choice, flag, type NumberField, number, type Values } from "../../config/fields.js";
import { MAX_NEURONS } from "../../config/limits.js";

function timeConstant(fallback: number, meaning: string): NumberField<number> {
  return number({ default: fallback, above: 0, live: true, meaning });
}

export const params = {
  n: number({ default: 100, integer: true, min: 2, max: MAX_NEURONS, meaning: "Number of neurons." }),
  current: number({ default: 1.1, live: true, meaning: "Constant input. A lone neuron fires if it is above 1." }),
  coupling: number({ default: 0.9, min: 0, live: true, meaning: "A spike's synaptic current has area coupling / n." }),
  adaptationStrength: number({ default: 1, min: 0, live: true, meaning: "Area of a spike's adaptation current." }),
  adaptationSource: choice(["self", "others"], {
    default: "self",
    live: true,
    meaning: "Whose spikes adapt a neuron: its own, or those of the others, each with 1 / n of the strength.",
  }),
  tauMembrane: timeConstant(1, "Time constant of the voltage."),
  tauAdaptation: timeConstant(10, "Decay time of the adaptation current."),
  tauDecay: timeConstant(0.3, "Decay time of the synaptic current."),
  tauRise: timeConstant(0.1, "Rise time of the synaptic current. It differs from tauDecay."),
  dt: number({ default: 0.002, above: 0, meaning: "Time step, below all four time constants." }),
  eventGap: number({ default: 2, above: 0, meaning: "The silence that ends a cascade." }),
};

export const record = {
  cascades: flag({ default: true, meaning: "Whether to keep each cascade's start, size and length." }),
};

export type AdaptationParams = Values<typeof params>;
export type AdaptationRecord = Values<typeof record>;

/** The synaptic current is a difference of two terms, which grow without bound as their time constants meet. */
const LEAST_RELATIVE_GAP = 1e-6;

export function check(values: AdaptationParams): void {
  const { dt, tauDecay, tauRise } = values;
  if (Math.abs(tauDecay - tauRise) < LEAST_RELATIVE_GAP * tauDecay) {
    throw invalid("params.tauRise", tauRise, `different from tauDecay, ${tauDecay}, by at least one part in a million`);
  }
  for (const name of ["tauMembrane", "tauAdaptation", "tauDecay", "tauRise"] as const) {
    if (dt >= values[name]) throw invalid("params.dt", dt, `below ${name}, which is ${values[name]}`);
  }
}

/** Step 5: what a spike adds to P and Q of the others, to the sender's A, and to the others' A. */
export function jumpsOf(values: AdaptationParams): { synaptic: number; sender: number; others: number } {
  const adaptation = values.adaptationStrength / values.tauAdaptation;
  const isSelf = values.adaptationSource === "self";
  return {
    synaptic: values.coupling / (values.n * (values.tauDecay - values.tauRise)),
    sender: isSelf ? adaptation : 0,
    others: isSelf ? 0 : adaptation / values.n,
  };
}
