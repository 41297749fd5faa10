import type { RecordInput, RecordSettings } from "./record.js";
import type { Seed } from "./seed.js";

export type EngineName = "wasm" | "reference";
export const ENGINES: readonly EngineName[] = ["wasm", "reference"];

/** Seconds, or a text such as "2.5 ms". */
export type Time = number | string;

/** A config as a user writes it. */
export interface ConfigOf<Name = string, Method = string, Params = object, Recorded = object> {
  $schema?: string;
  model: Name;
  method?: Method;
  params?: Params;
  duration?: Time;
  warmup?: Time;
  seed?: Seed;
  schedule?: readonly { at: Time; set: Params }[];
  record?: RecordInput & Recorded;
}

export interface Change<Params = Record<string, unknown>> {
  at: number;
  set: Partial<Params>;
}

/** A config with every default filled in, and plain numbers. */
export interface ResolvedOf<Name = string, Method = string, Params = Record<string, unknown>, Recorded = object> {
  model: Name;
  method: Method;
  params: Params;
  duration: number;
  warmup: number;
  seed: Seed;
  schedule: Change<Params>[];
  record: RecordSettings & Recorded;
}
