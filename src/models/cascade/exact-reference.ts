import type { Emitter } from "../../engine/emitter.js";
import { type Resumed, type Solver, Stop } from "../../engine/solver.js";
import type { Random } from "../../random/random.js";
import { type CascadeParams, jumpLaw } from "./params.js";

export type NetworkState = { voltages: Float64Array };
type Ahead = { nextArrival: number; stored: Float64Array; storedAt: Float64Array };

/** So that ten jumps of 0.1 reach 1. */
const THRESHOLD_SLACK = 1e-12;
const WORK_PER_CALL = 50_000;

/** The rules of the cascade network, as docs/models/cascade.md numbers them. */
export class ExactReference implements Solver<CascadeParams, NetworkState> {
  /** Each voltage as it was at `storedAt`. It has leaked since. */
  private readonly stored: Float64Array;
  private readonly storedAt: Float64Array;
  private readonly fired: Uint8Array;
  private now = 0;
  private nextArrival = 0;
  private eventCount = 0;

  constructor(
    private params: CascadeParams,
    private readonly random: Random,
    private readonly output: Emitter,
  ) {
    const neurons = params.nE + params.nI;
    this.stored = new Float64Array(neurons);
    this.storedAt = new Float64Array(neurons);
    this.fired = new Uint8Array(neurons);
  }

  start(params: CascadeParams, resumed?: Resumed<NetworkState>): void {
    this.params = params;
    this.now = resumed?.time ?? 0;
    const ahead = resumed?.ahead as Ahead | undefined;
    if (resumed) this.stored.set(ahead?.stored ?? resumed.state.voltages);
    else if (params.initial === "uniform")
      this.stored.set(this.stored.map(() => params.threshold * this.random.uniform()));
    if (ahead) this.storedAt.set(ahead.storedAt);
    else this.storedAt.fill(this.now);
    this.nextArrival = ahead?.nextArrival ?? this.drawArrival();
  }

  runUntil(until: number): number {
    const { nE, nI } = this.params;
    for (let work = 0; this.nextArrival <= until; work++) {
      if (work > WORK_PER_CALL) return Stop.Paused;
      this.now = this.nextArrival;
      // Rule 2: the neurons' drives merge into one process.
      const neuron = this.random.below(nE);
      if (this.kick(neuron)) work += this.cascadeFrom(neuron) * (nE + nI);
      this.nextArrival = this.drawArrival();
    }
    this.now = until;
    return Stop.Reached;
  }

  time(): number {
    return this.now;
  }

  events(): number {
    return this.eventCount;
  }

  setParams(params: CascadeParams): void {
    for (let neuron = 0; neuron < this.stored.length; neuron++) this.setVoltage(neuron, this.voltage(neuron));
    this.params = params;
    this.nextArrival = this.drawArrival();
  }

  voltages(first: number, count: number): Float64Array {
    return new Float64Array(count).map((_, offset) => this.voltage(first + offset));
  }

  save(): NetworkState {
    return { voltages: this.voltages(0, this.stored.length) };
  }

  saveAhead(): Ahead {
    return { nextArrival: this.nextArrival, stored: this.stored, storedAt: this.storedAt };
  }

  private drawArrival(): number {
    return this.now + this.random.exponential() / (this.params.driveRate * this.params.nE);
  }

  /** Rule 1. */
  private voltage(neuron: number): number {
    return this.stored[neuron] * Math.exp(-this.params.leak * (this.now - this.storedAt[neuron]));
  }

  private setVoltage(neuron: number, voltage: number): void {
    this.stored[neuron] = voltage;
    this.storedAt[neuron] = this.now;
  }

  /** Adds a fresh jump, and says whether the neuron fires. */
  private kick(neuron: number): boolean {
    const { shape, scale } = jumpLaw(this.params.jump);
    const voltage = this.voltage(neuron) + scale * (shape > 0 ? this.random.gamma(shape) : 1);
    this.setVoltage(neuron, voltage);
    this.eventCount++;
    if (voltage < this.params.threshold * (1 - THRESHOLD_SLACK)) return false;
    this.fired[neuron] = 1;
    return true;
  }

  /** Rule 4. Returns the neurons that it fires, in random order. */
  private excite(): number[] {
    const { nE, nI, pEtoE, pEtoI } = this.params;
    const firing: number[] = [];
    for (let target = 0; target < nE + nI; target++) {
      if (this.fired[target] || !this.random.chance(target < nE ? pEtoE : pEtoI)) continue;
      if (this.kick(target)) firing.push(target);
    }
    return this.random.shuffle(firing);
  }

  /** Rule 5. */
  private inhibit(): void {
    const { nE, pItoE, shunt } = this.params;
    for (let target = 0; target < nE; target++) {
      if (this.fired[target] || !this.random.chance(pItoE)) continue;
      this.setVoltage(target, shunt * this.voltage(target));
      this.eventCount++;
    }
  }

  /** Rules 3 and 6. Returns the cascade's size. */
  private cascadeFrom(first: number): number {
    const { nE } = this.params;
    const queue = [first];
    for (const source of queue) {
      if (source >= nE) this.inhibit();
      else for (const target of this.excite()) queue.push(target);
    }
    for (const neuron of queue) {
      this.fired[neuron] = 0;
      this.setVoltage(neuron, 0);
      this.output.spike(this.now, neuron);
    }
    const sizeE = queue.filter((neuron) => neuron < nE).length;
    this.output.note([this.now, sizeE, queue.length - sizeE]);
    return queue.length;
  }
}
