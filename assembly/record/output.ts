// The buffers through which a kernel speaks. A full one is handed to the host at once, even in the
// middle of a cascade, so that no kernel has to be able to stop there.
import { put } from "../memory";

export const SPIKE_CAPACITY: i32 = 2048;
const FLUX_CAPACITY: i32 = 2048;
export const NOTE_CAPACITY: i32 = 2048;

export const spikeTimeAddress: usize = memory.data(SPIKE_CAPACITY * 8, 16);
export const spikeNeuronAddress: usize = memory.data(SPIKE_CAPACITY * 4, 16);
export const spikeMarkAddress: usize = memory.data(SPIKE_CAPACITY, 16);
export const fluxAddress: usize = memory.data(FLUX_CAPACITY * 8, 16);
export const noteAddress: usize = memory.data(NOTE_CAPACITY * 8, 16);

let spikeCount: i32 = 0;
let fluxLength: i32 = 0;
let noteLength: i32 = 0;

declare function drain(spikeCount: i32, fluxLength: i32, noteLength: i32): void;

export function flush(): void {
  drain(spikeCount, fluxLength, noteLength);
  spikeCount = 0;
  fluxLength = 0;
  noteLength = 0;
}

/** Spikes must be emitted in time order. */
// @inline
export function emitSpike(time: f64, neuron: i32): void {
  const index = spikeCount;
  put<f64>(spikeTimeAddress, index, time);
  put<i32>(spikeNeuronAddress, index, neuron);
  spikeCount = index + 1;
  if (index + 1 === SPIKE_CAPACITY) flush();
}

/** A spike with a small number attached, such as its level in a burst. */
// @inline
export function emitMarkedSpike(time: f64, neuron: i32, mark: i32): void {
  put<u8>(spikeMarkAddress, spikeCount, u8(mark));
  emitSpike(time, neuron);
}

/** A mean field's output: spikes per neuron, spread evenly from `start` to `end`. Starts must not go back in time. */
export function emitFlux(start: f64, end: f64, population: i32, spikesPerNeuron: f64): void {
  const row = fluxAddress + (usize(fluxLength) << 3);
  store<f64>(row, start, 0);
  store<f64>(row, end, 8);
  store<f64>(row, f64(population), 16);
  store<f64>(row, spikesPerNeuron, 24);
  fluxLength += 4;
  if (fluxLength === FLUX_CAPACITY) flush();
}

/** Room for `length` f64 values, which reach the model's observer in one piece. Fill it before emitting more. */
// @inline
export function reserveNote(length: i32): usize {
  if (noteLength + length > NOTE_CAPACITY) flush();
  const note = noteAddress + (usize(noteLength) << 3);
  noteLength += length;
  return note;
}
