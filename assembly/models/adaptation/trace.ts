import { allocate, allocateArray, get, put } from "../../memory";

/** Smaller values are set to 0, before they turn subnormal and slow. */
const LEAST: f64 = 1e-100;

// @inline
export function flushed(value: f64): f64 {
  return abs(value) < LEAST ? 0 : value;
}

/**
 * One of the currents P, Q and A, for all neurons. A neuron's value is `shared + scale * own[neuron]`,
 * so that neither a step's decay nor a spike that reaches everyone costs anything per neuron.
 */
export class Trace {
  shared: f64 = 0;
  scale: f64 = 0;
  /** What a unit of `own` has added to a voltage, over the steps that the voltages have yet to take. */
  weight: f64 = 0;
  /** The share that is left after a step. */
  kept: f64 = 0;
  /** What a spike adds for its sender, and for each other neuron. */
  senderJump: f64 = 0;
  othersJump: f64 = 0;
  /** Bounds on `own`. */
  private lowest: f64 = 0;
  private highest: f64 = 0;
  own: usize = 0;

  static create(neuronCount: i32): Trace {
    const trace = changetype<Trace>(allocate(offsetof<Trace>()));
    trace.own = allocateArray<f64>(neuronCount);
    trace.scale = 1;
    return trace;
  }

  configure(kept: f64, senderJump: f64, othersJump: f64): void {
    this.kept = kept;
    this.senderJump = senderJump;
    this.othersJump = othersJump;
  }

  /** One step, in which a voltage keeps `voltageKept` of itself and gains `gain` times this current. */
  // @inline
  step(voltageKept: f64, gain: f64): void {
    this.weight = voltageKept * this.weight + gain * this.scale;
    this.scale *= this.kept;
    this.shared *= this.kept;
  }

  // @inline
  addedTo(neuron: i32): f64 {
    return this.weight * get<f64>(this.own, neuron);
  }

  // @inline
  mostAdded(): f64 {
    return this.weight * (this.weight > 0 ? this.highest : this.lowest);
  }

  /** The voltages must be up to date. */
  receiveFrom(sender: i32): void {
    this.shared += this.othersJump;
    this.setOwn(sender, get<f64>(this.own, sender) + (this.senderJump - this.othersJump) / this.scale);
  }

  valueOf(neuron: i32): f64 {
    return this.shared + this.scale * get<f64>(this.own, neuron);
  }

  setOwn(neuron: i32, value: f64): void {
    put<f64>(this.own, neuron, value);
    if (value < this.lowest) this.lowest = value;
    if (value > this.highest) this.highest = value;
  }

  /** Brings the scale back to 1. The voltages must be up to date. */
  rebase(neuronCount: i32): void {
    this.lowest = Infinity;
    this.highest = -Infinity;
    for (let neuron = 0; neuron < neuronCount; neuron++) {
      this.setOwn(neuron, flushed(this.scale * get<f64>(this.own, neuron)));
    }
    this.shared = flushed(this.shared);
    this.scale = 1;
  }
}
