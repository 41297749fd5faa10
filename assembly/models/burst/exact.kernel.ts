import { get, put } from "../../memory";
import { reserveNote } from "../../record/output";
import { Stop } from "../../stop";
import { createCascades, firedCount, runCascade, size, visits } from "./cascade";
import {
  arrivals,
  changeDrive,
  drive,
  drivenUntil,
  drivenVoltage,
  isAnyAtThreshold,
  nextDriveTime,
  shareAt,
  startDriveAt,
} from "./drive";
import { createPeaks, keys, neuronCount } from "./peaks";
import { drawVoltages } from "./voltages";

export * from "../../host";
export { setCoupling } from "./cascade";
export { setStart } from "./voltages";

const WORK_PER_CALL: i64 = 100_000;
const VOLTAGES_PER_NOTE: i32 = 500;

/** src/models/burst/notes.ts has the same numbers, and the layouts. */
enum Note {
  Cascade = 0,
  Burst = 1,
  Voltages = 2,
}

let now: f64 = 0;
let spikes: i64 = 0;
let bursts: f64 = 0;
let maxBursts: f64 = 0;
let redraws: bool = false;
/** Whether a cascade starts now, without waiting for the drive. */
let isDue: bool = false;
/** After a burst, the voltages of the neurons below this one are noted. */
let notedNeurons: i32 = 0;

export function init(n: i32, burstLimit: f64, noted: i32): void {
  createPeaks(n);
  createCascades();
  maxBursts = burstLimit;
  notedNeurons = noted;
}

export function startAfresh(): void {
  drawVoltages();
  isDue = isAnyAtThreshold();
}

/** Goes with `writeVoltages`. */
export function resume(time: f64, burstsSoFar: f64, due: bool): void {
  now = time;
  startDriveAt(time);
  bursts = burstsSoFar;
  isDue = due;
}

/** A rate of 0 stands for a constant current. */
export function setDrive(current: f64, rate: f64, jump: f64, redraw: bool): void {
  changeDrive(now, current, rate, jump);
  redraws = redraw;
}

function noteCascade(): void {
  const note = reserveNote(3);
  put<f64>(note, 0, Note.Cascade);
  put<f64>(note, 1, now);
  put<f64>(note, 2, f64(size));
}

function noteBurst(): void {
  // Measured from one of the voltages, so that equal ones have no variance at all.
  const origin = get<f64>(keys, 0);
  let sum: f64 = 0;
  let squares: f64 = 0;
  for (let neuron = 1; neuron < neuronCount; neuron++) {
    const deviation = get<f64>(keys, neuron) - origin;
    sum += deviation;
    squares += deviation * deviation;
  }
  const offset = sum / f64(neuronCount);
  const note = reserveNote(5);
  put<f64>(note, 0, Note.Burst);
  put<f64>(note, 1, now);
  put<f64>(note, 2, f64(size));
  put<f64>(note, 3, origin + offset);
  put<f64>(note, 4, max(squares / f64(neuronCount) - offset * offset, 0));
  for (let first = 0; first < notedNeurons; first += VOLTAGES_PER_NOTE) {
    const count = min(VOLTAGES_PER_NOTE, notedNeurons - first);
    const piece = reserveNote(3 + count);
    put<f64>(piece, 0, Note.Voltages);
    put<f64>(piece, 1, first);
    put<f64>(piece, 2, count);
    memory.copy(piece + 24, keys + (usize(first) << 3), usize(count) << 3);
  }
}

export function runUntil(until: f64): Stop {
  const pauseAt = arrivals + visits + WORK_PER_CALL;
  while (bursts < maxBursts) {
    if (arrivals + visits >= pauseAt) return Stop.Paused;
    if (!isDue) {
      const next = nextDriveTime();
      if (next > until) {
        now = until;
        return Stop.Reached;
      }
      const fires = drive(next, until);
      now = drivenUntil;
      if (!fires) continue;
    }
    isDue = false;
    if (!runCascade(now)) return Stop.Failed;
    spikes += size;
    if (size > 0) noteCascade();
    if (firedCount < neuronCount) continue;
    bursts += 1;
    noteBurst();
    if (redraws) startAfresh();
  }
  return Stop.Finished;
}

export function time(): f64 {
  return now;
}

export function events(): f64 {
  return f64(arrivals + spikes);
}

export function burstCount(): f64 {
  return bursts;
}

export function isCascadeDue(): bool {
  return isDue;
}

/** Writes the voltages of `count` neurons to `out`, as f64. */
export function readVoltages(first: i32, count: i32, out: usize): void {
  const share = shareAt(now);
  for (let index = 0; index < count; index++) put<f64>(out, index, drivenVoltage(first + index, share));
}

/** For a kernel that has not yet run. `setDrive` must follow. */
export function writeVoltages(first: i32, count: i32, from: usize): void {
  memory.copy(keys + (usize(first) << 3), from, usize(count) << 3);
}
