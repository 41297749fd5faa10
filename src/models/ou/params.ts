import { invalid } from "../../config/errors.js";
import { choice, flag, number, type Values } from "../../config/fields.js";
import { MAX_NEURONS } from "../../config/limits.js";

export const params = {
  n: number({ default: 10, integer: true, min: 1, max: MAX_NEURONS, meaning: "Number of neurons." }),
  decay: number({ default: 1, above: 0, live: true, meaning: "Decay rate of potential, threshold and kicks." }),
  noise: number({ default: 2, above: 0, live: true, meaning: "Strength of each neuron's white noise." }),
  threshold: number({ default: 4, live: true, meaning: "The threshold just after a spike." }),
  reset: number({ default: 1, live: true, meaning: "The potential just after a spike. It lies below threshold." }),
  initialOffset: number({
    default: 0,
    meaning: "Added to the potential at time 0. It is less than threshold - reset.",
  }),
  coupling: number({ default: -1, live: true, meaning: "Kick to every other neuron at a spike. Negative inhibits." }),
  memory: choice(["last-spike", "all-spikes"], {
    default: "last-spike",
    live: true,
    meaning: "Whether a neuron's kick replaces its previous one, or adds to it.",
  }),
  sampler: choice(["gap", "time-to-fire"], {
    default: "gap",
    meaning: "What exact keeps: the gaps, or for a coupling of at most 0 only the times left to fire.",
  }),
  dt: number({ default: 0.001, above: 0, meaning: "Time step of euler." }),
  bridge: flag({ default: true, live: true, meaning: "Whether euler catches crossings inside a step." }),
};

export const record = {
  cascades: flag({ default: true, meaning: "Whether to keep each volley's time and size." }),
  jumpChain: flag({
    default: false,
    meaning: "Whether to keep the difference of a pair's times to fire just before each spike.",
  }),
};

export type OuParams = Values<typeof params>;
export type OuRecord = Values<typeof record>;

export function checkReset({ threshold, reset }: OuParams): void {
  if (reset >= threshold) throw invalid("params.reset", reset, `below the threshold, ${threshold}`);
}

/** The gap at time 0. */
export function initialGap({ threshold, reset, initialOffset }: OuParams): number {
  return threshold - reset - initialOffset;
}

/** For the parameters at time 0 only: a later change may narrow the gap past the offset. */
export function checkInitialGap(params: OuParams): void {
  if (initialGap(params) > 0) return;
  const allowed = `less than threshold - reset, ${params.threshold - params.reset}`;
  throw invalid("params.initialOffset", params.initialOffset, allowed);
}
