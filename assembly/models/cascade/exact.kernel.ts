import { get, put } from "../../memory";
import { shuffle } from "../../random/uniform";
import { emitSpike, reserveNote } from "../../record/output";
import { Stop } from "../../stop";
import { leakUntilArrival, nextArrivalTime, restartArrivals, voltageScaleAt } from "./arrivals";
import { noteCharged } from "./charged";
import { jumpScale, setJumpLaw } from "./jumps";
import {
  cellAt,
  cells,
  createNeurons,
  growth,
  neuronIn,
  nextSpikeNumber,
  queue,
  setVoltageIn,
  threshold,
  voltageIn,
} from "./neurons";
import { delivered, excite, inhibit, Pathway } from "./pathway";
import { jumpOf, Population, targetOf } from "./population";

export * from "../../host";

const EVENTS_PER_CALL: i64 = 100_000;

let excitatory: Population = changetype<Population>(0);
let inhibitory: Population = changetype<Population>(0);
let eToE: Pathway = changetype<Pathway>(0);
let eToI: Pathway = changetype<Pathway>(0);
let iToE: Pathway = changetype<Pathway>(0);
let shunt: f64 = 0;
let now: f64 = 0;
let arrivals: i64 = 0;

export function init(nE: i32, nI: i32, nominalThreshold: f64, startUniform: bool, startTime: f64): void {
  createNeurons(nE + nI, nominalThreshold, startUniform);
  excitatory = Population.create(0, nE);
  inhibitory = Population.create(nE, nI);
  eToE = Pathway.create(excitatory);
  eToI = Pathway.create(inhibitory);
  iToE = Pathway.create(excitatory);
  now = startTime;
}

export function setDrive(driveRate: f64, leak: f64, jumpShape: f64, scale: f64): void {
  restartArrivals(now, driveRate * f64(excitatory.size), leak);
  setJumpLaw(jumpShape, scale);
  excitatory.dropKicks();
  inhibitory.dropKicks();
}

export function setCoupling(pEtoE: f64, pEtoI: f64, pItoE: f64, kept: f64): void {
  eToE.setChance(pEtoE);
  eToI.setChance(pEtoI);
  iToE.setChance(pItoE);
  shunt = kept;
}

/** Lets the queued spikes act, first in, first out, and returns how many neurons fired. */
// @inline
function spread(): i32 {
  const firstInhibitory = cellAt(cells, excitatory.size);
  let queued = 1;
  for (let front = 0; front < queued; front++) {
    const spike = nextSpikeNumber();
    if (get<usize>(queue, front) >= firstInhibitory) {
      if (iToE.isOpen) inhibit(iToE, spike, shunt);
      continue;
    }
    const before = queued;
    if (eToE.isOpen) queued = excite(eToE, spike, queued);
    const afterE = queued;
    if (eToI.isOpen) queued = excite(eToI, spike, queued);
    // Picks within one population come in random order already.
    if (queued > afterE || eToE.isDense) shuffle(queue, before, queued);
  }
  return queued;
}

function cascadeFrom(first: usize, time: f64): void {
  put<usize>(queue, 0, first);
  excitatory.fired = 1;
  inhibitory.fired = 0;
  const size = spread();
  for (let index = 0; index < size; index++) {
    const cell = get<usize>(queue, index);
    setVoltageIn(cell, 0);
    emitSpike(time, neuronIn(cell));
  }
  const note = reserveNote(3);
  put<f64>(note, 0, time);
  put<f64>(note, 1, f64(excitatory.fired));
  put<f64>(note, 2, f64(inhibitory.fired));
}

export function runUntil(until: f64): Stop {
  const driven = excitatory;
  const pauseAt = arrivals + delivered + EVENTS_PER_CALL;
  for (let time = nextArrivalTime(); time <= until; time = nextArrivalTime()) {
    if (arrivals + delivered >= pauseAt) return Stop.Paused;
    now = time;
    arrivals++;
    leakUntilArrival();
    const kick = driven.takeKick();
    const cell = targetOf(kick);
    const voltage = voltageIn(cell) + jumpOf(kick) * jumpScale * growth;
    setVoltageIn(cell, voltage);
    noteCharged(cell);
    if (voltage >= threshold * growth) cascadeFrom(cell, time);
  }
  now = until;
  return Stop.Reached;
}

export function time(): f64 {
  return now;
}

export function events(): f64 {
  return f64(arrivals + delivered);
}

/** Writes the voltages of `count` neurons to `out`, as f64. */
export function readVoltages(first: i32, count: i32, out: usize): void {
  const scale = voltageScaleAt(now);
  for (let index = 0; index < count; index++) put<f64>(out, index, voltageIn(cellAt(cells, first + index)) * scale);
}

/** The inverse of `readVoltages`. */
export function writeVoltages(first: i32, count: i32, from: usize): void {
  const scale = 1 / voltageScaleAt(now);
  for (let index = 0; index < count; index++) setVoltageIn(cellAt(cells, first + index), get<f64>(from, index) * scale);
}
