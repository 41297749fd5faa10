// What the two solvers share: their state, and what they tell the observer.
import { SpikefallError } from "../../config/errors.js";
import type { NeuronChoice } from "../../config/record.js";
import { MAX_LEVEL } from "./params.js";

export type BurstState = {
  voltages: Float64Array;
  /** Since time 0. */
  bursts: number;
  /** Whether a neuron was drawn at threshold, and has yet to fire. */
  cascadeDue: boolean;
};

/** The first value of a note. assembly/models/burst/exact.kernel.ts has the same numbers. */
export const Note = {
  /** Then its time and size. */
  Cascade: 0,
  /** Follows its cascade's note. Then its time and size, and the mean and variance of the voltages that it leaves. */
  Burst: 1,
  /** Then the first neuron, a count, and that many voltages just after the latest burst. */
  Voltages: 2,
} as const;

/** The solvers note the voltages of the neurons below this one. */
export function notedNeurons(choice: NeuronChoice, n: number): number {
  if (Array.isArray(choice)) return (choice.at(-1) ?? -1) + 1;
  return choice === "all" ? n : Math.min(n, choice || 0);
}

export function endlessCascade(time: number): SpikefallError {
  const message = `The cascade at time ${time} does not end: a neuron would fire in it more than ${MAX_LEVEL} times. Lower params.coupling.`;
  return new SpikefallError("runaway", message, { field: "params.coupling" });
}
