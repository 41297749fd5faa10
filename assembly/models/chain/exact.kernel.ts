// Works through a window layer by layer, and then emits its spikes as the callers' time passes them.
import { allocateArray } from "../../memory";
import { emitSpike } from "../../record/output";
import { Stop } from "../../stop";
import { catchUp, createQueues } from "./network/catch-up";
import { addInputUntil, drawInputAfter } from "./network/input";
import { applyBarriers, carryLayer, createClocks, deliver, setClocks, setFarZones } from "./network/layer";
import { heights, layers, n, setDynamics } from "./network/neurons";
import {
  found,
  foundCount,
  keepFound,
  neuronOf,
  overflowed,
  sorted,
  sortFound,
  sortInPlace,
  spikeAt,
  timeOf,
} from "./network/spikes";
import { fetchLists, inDegree, outDegree } from "./network/wiring";

export * from "../../host";
export * from "./network/exports";
export { addSpike } from "./network/spikes";

const EDGES_PER_SECOND: f64 = 1000;
/** In kicks, and neurons carried. */
const WORK_PER_CALL: i32 = 400_000;
/** The lists of more spikes than this would not stay in the cache until their turn. */
const MOST_FETCHED: i32 = 256;

let now: f64 = 0;
let start: f64 = 0;
/** Equal to `start` between windows. */
let end: f64 = 0;
let longestWindow: f64 = 0;
/** The heights at `start`. */
let edgeHeights: usize = 0;
/** The layer being worked on. Past the last, the window is complete. */
let layer: i32 = 0;
/** In `found`, the spikes of the layer before that are still to be delivered. */
let nextSource: i32 = 0;
let endSource: i32 = 0;
/** How many of `sorted` have been emitted. */
let emitted: i32 = 0;
let eventCount: i64 = 0;
let work: i32 = 0;

function makeEdge(): void {
  memory.copy(edgeHeights, heights, usize(n * layers) << 3);
  keepFound(0);
  emitted = 0;
  start = now;
  end = now;
}

/** Starts at `time`, from the heights at `edge` and the spikes since, which the host has added. */
export function begin(edge: f64, time: f64): void {
  edgeHeights = allocateArray<f64>(n * layers);
  createClocks();
  createQueues();
  setClocks(edge);
  now = time;
  if (time > edge) catchUp(time);
  makeEdge();
  drawInputAfter(now);
}

export function setParams(leak: f64, noise: f64, kickExc: f64, kickInh: f64, inputRate: f64, longest: f64): void {
  if (end > start) {
    memory.copy(heights, edgeHeights, usize(n * layers) << 3);
    memory.copy(found, sorted, spikeAt(0, emitted));
    keepFound(emitted);
    setClocks(start);
    if (now > start) catchUp(now);
    makeEdge();
  }
  setDynamics(leak, noise, kickExc, kickInh, inputRate);
  longestWindow = longest;
  drawInputAfter(now);
}

function beginLayer(): void {
  endSource = foundCount;
  if (layer > layers) return;
  for (let spike = nextSource, last = min(endSource, nextSource + MOST_FETCHED); spike < last; spike++) {
    fetchLists(neuronOf(found, spike));
  }
}

function openWindow(): void {
  const nearestEdge = nearest(start * EDGES_PER_SECOND);
  const nextEdge = nearestEdge + (nearestEdge / EDGES_PER_SECOND > start ? 0 : 1);
  end = min(nextEdge / EDGES_PER_SECOND, start + longestWindow);
  addInputUntil(end);
  layer = 1;
  nextSource = 0;
  beginLayer();
}

/** Delivers the spikes of one time, or if none is left, ends the layer. */
function workOnLayer(): void {
  if (nextSource < endSource) {
    const time = timeOf(found, nextSource);
    setFarZones(time - start);
    for (; nextSource < endSource && timeOf(found, nextSource) === time; nextSource++) {
      deliver(neuronOf(found, nextSource), layer, time);
      work += inDegree + 1;
    }
    applyBarriers(layer, time);
    return;
  }
  carryLayer(layer, end);
  work += n + 16 + 8 * (foundCount - endSource);
  if (layer++ < layers) sortInPlace(endSource, start, end);
  else sortFound(0, start, end);
  beginLayer();
}

function emitUntil(time: f64): void {
  for (; emitted < foundCount && timeOf(sorted, emitted) <= time; emitted++) {
    const neuron = neuronOf(sorted, emitted);
    emitSpike(timeOf(sorted, emitted), neuron);
    eventCount += 1 + outDegree(neuron);
  }
  now = time;
}

export function runUntil(until: f64): Stop {
  work = 0;
  while (now < until) {
    if (end === start) openWindow();
    while (layer <= layers && !overflowed) {
      if (work > WORK_PER_CALL) return Stop.Paused;
      workOnLayer();
    }
    if (overflowed) return Stop.Failed;
    emitUntil(min(until, end));
    if (now === end) makeEdge();
  }
  return Stop.Reached;
}

export function time(): f64 {
  return now;
}

export function events(): f64 {
  return f64(eventCount);
}

export function edgeTime(): f64 {
  return start;
}

export function edgeHeightsAddress(): usize {
  return edgeHeights;
}

/** The spikes emitted since the edge: a time (f64) and a neuron (i32) in every 16 bytes. */
export function emittedAddress(): usize {
  return sorted;
}

export function emittedCount(): i32 {
  return emitted;
}
