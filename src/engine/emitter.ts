import type { Sink } from "./solver.js";

const CAPACITY = 2048;

/** A reference engine's output: the twin of assembly/record/output.ts. */
export class Emitter {
  private readonly times = new Float64Array(CAPACITY);
  private readonly neurons = new Uint32Array(CAPACITY);
  private readonly marks = new Uint8Array(CAPACITY);
  private readonly fluxRows = new Float64Array(CAPACITY);
  private readonly noteValues = new Float64Array(CAPACITY);
  private spikeCount = 0;
  private fluxLength = 0;
  private noteLength = 0;

  constructor(private readonly sink: Sink) {}

  /** Spikes must come in time order. */
  spike(time: number, neuron: number, mark = 0): void {
    this.times[this.spikeCount] = time;
    this.neurons[this.spikeCount] = neuron;
    this.marks[this.spikeCount] = mark;
    if (++this.spikeCount === CAPACITY) this.flush();
  }

  /** Spikes per neuron, spread evenly from `start` to `end`. Starts must not go back in time. */
  flux(start: number, end: number, population: number, spikesPerNeuron: number): void {
    this.fluxRows.set([start, end, population, spikesPerNeuron], this.fluxLength);
    this.fluxLength += 4;
    if (this.fluxLength === CAPACITY) this.flush();
  }

  /** Up to 2048 values, which reach the model's observer in one piece. */
  note(values: ArrayLike<number>): void {
    if (this.noteLength + values.length > CAPACITY) this.flush();
    this.noteValues.set(values, this.noteLength);
    this.noteLength += values.length;
  }

  flush(): void {
    if (this.spikeCount > 0) this.sink.spikes(this.times, this.neurons, this.marks, this.spikeCount);
    if (this.fluxLength > 0) this.sink.flux(this.fluxRows, this.fluxLength);
    if (this.noteLength > 0) this.sink.notes(this.noteValues, this.noteLength);
    this.spikeCount = 0;
    this.fluxLength = 0;
    this.noteLength = 0;
  }
}
