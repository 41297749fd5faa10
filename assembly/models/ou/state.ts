// The part of the model state that both methods hand over alike. Each function moves `count` f64 values.
import { get, put } from "../../memory";
import { gaps, lastSpikes, occupants, slots, thresholdAt, thresholds } from "./neurons";

export { compact as finishLoading } from "./neurons";

export function readLastSpikes(first: i32, count: i32, out: usize): void {
  for (let index = 0; index < count; index++) {
    put<f64>(out, index, get<f64>(lastSpikes, get<i32>(slots, first + index)));
  }
}

export function readThresholds(first: i32, count: i32, out: usize, time: f64): void {
  for (let index = 0; index < count; index++) put<f64>(out, index, thresholdAt(first + index, time));
}

/** In place. */
export function gapsToPotentials(first: i32, count: i32, values: usize, time: f64): void {
  for (let index = 0; index < count; index++) {
    put<f64>(values, index, thresholdAt(first + index, time) - get<f64>(values, index));
  }
}

/** Takes rows of neuron, last spike, gap and threshold, in the order of the last spikes. */
export function writeNeurons(first: i32, count: i32, from: usize): void {
  for (let index = 0; index < count; index += 4) {
    const slot = (first + index) >> 2;
    const neuron = i32(get<f64>(from, index));
    put<i32>(occupants, slot, neuron);
    put<f64>(lastSpikes, slot, get<f64>(from, index + 1));
    put<f64>(gaps, slot, get<f64>(from, index + 2));
    put<f64>(thresholds, neuron, get<f64>(from, index + 3));
  }
}
