import type { NeuronChoice } from "../config/record.js";
import type { Population } from "../engine/solver.js";
import type { Column, ColumnStore } from "./columns.js";

/** The neurons that a choice names, in rising order. */
export function chosenNeurons(choice: NeuronChoice, populations: readonly Population[]): Uint32Array {
  if (Array.isArray(choice)) return Uint32Array.from(choice);
  const counts = populations.map(({ size }) => (choice === "all" ? size : Math.min(size, choice || 0)));
  const neurons = new Uint32Array(counts.reduce((sum, count) => sum + count, 0));
  let filled = 0;
  populations.forEach(({ first }, population) => {
    for (let offset = 0; offset < counts[population]; offset++) neurons[filled++] = first + offset;
  });
  return neurons;
}

/** Keeps the spikes of the chosen neurons. */
export class SpikeKeeper {
  private readonly times: Column;
  private readonly neurons: Column;
  private readonly marks?: Column;
  /** One bit for each neuron up to the last that is chosen. Absent if all are. */
  private readonly chosen?: Int32Array;
  private readonly kept = { times: new Float64Array(0), neurons: new Uint32Array(0), marks: new Uint8Array(0) };

  constructor(columns: ColumnStore, choice: NeuronChoice, populations: readonly Population[], markName?: string) {
    this.times = columns.add("spikes.times", Float64Array);
    this.neurons = columns.add("spikes.neurons", Uint32Array);
    if (markName) this.marks = columns.add(`spikes.${markName}`, Uint8Array);
    if (choice === "all" || (typeof choice === "number" && populations.every(({ size }) => size <= choice))) return;
    const neurons = chosenNeurons(choice, populations);
    this.chosen = new Int32Array(neurons.length > 0 ? (neurons[neurons.length - 1] >> 5) + 1 : 0);
    for (const neuron of neurons) this.chosen[neuron >> 5] |= 1 << neuron;
  }

  add(times: Float64Array, neurons: Uint32Array, marks: Uint8Array, count: number): void {
    const { chosen, kept } = this;
    if (!chosen) {
      this.keep(times, neurons, marks, count);
      return;
    }
    if (chosen.length === 0) return;
    if (kept.times.length < times.length)
      Object.assign(kept, { times: times.slice(), neurons: neurons.slice(), marks: marks.slice() });
    let length = 0;
    for (let index = 0; index < count; index++) {
      const neuron = neurons[index] | 0;
      if (neuron >> 5 >= chosen.length) continue;
      // Written either way and kept by counting, as the processor cannot predict which.
      kept.times[length] = times[index];
      kept.neurons[length] = neuron;
      kept.marks[length] = marks[index];
      length += (chosen[neuron >> 5] >>> neuron) & 1;
    }
    this.keep(kept.times, kept.neurons, kept.marks, length);
  }

  private keep(times: Float64Array, neurons: Uint32Array, marks: Uint8Array, count: number): void {
    this.times.append(times.subarray(0, count));
    this.neurons.append(neurons.subarray(0, count));
    this.marks?.append(marks.subarray(0, count));
  }
}
