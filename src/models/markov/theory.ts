import { notOneOf } from "../../config/errors.js";
import { type Inputs, resolveFields } from "../../config/fields.js";
import { params, TYPES } from "./params.js";

/** An interval is `threshold` gaps of the drive and one refractory time, which is `pause` such gaps long on average. */
function interval(given: unknown, population: unknown): { drive: number; threshold: number; pause: number } {
  const values = resolveFields(params, given, "params");
  const type = TYPES.find((name) => name === population);
  if (!type) throw notOneOf("population", population, TYPES, "invalid-argument");
  const drive = values[`driveRate${type}`];
  return { drive, threshold: values.threshold, pause: drive * values.refractory };
}

/** The rate of a neuron that gets only its drive, as if every p were 0. */
export function markovUncoupledRate(given: Inputs<typeof params> = {}, population: "E" | "I" = "E"): number {
  const { drive, threshold, pause } = interval(given, population);
  return drive / (threshold + pause);
}

/** The CV of that neuron's intervals. It is null if there is no drive. */
export function markovUncoupledCv(given: Inputs<typeof params> = {}, population: "E" | "I" = "E"): number | null {
  const { drive, threshold, pause } = interval(given, population);
  return drive > 0 ? Math.sqrt(threshold + pause * pause) / (threshold + pause) : null;
}
