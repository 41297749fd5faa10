// Cuts a window short, when parameters change after some of its spikes have been emitted.
// Given those spikes the neurons are independent. Each one's path is drawn again from its last spike, or from the
// window's start, until a draw has no further spike. That is exact, and takes one draw on average.
import { allocateArray, get, put } from "../../../memory";
import { carry } from "./bridge";
import { clocks } from "./layer";
import { firingHeight, heights, kickExc, kickInh, layers, n, noise, resetHeight } from "./neurons";
import { addSpike, found, foundCount, keepFound, neuronOf, scratch, sortByInsertion, spikeAt, timeOf } from "./spikes";
import { listStart, targetAt, targetBytes, targetMask } from "./wiring";

/** Only a path with odds of about one in this many is not found. */
const MOST_PATHS: i32 = 1 << 20;

/**
 * Each spike has a reader on each of its two lists, numbered from 1. A reader waits in the queue of the next
 * target on its list, so that a pass over the neurons meets every kick once.
 */
let queues: usize = 0;
/** Two i32 for each reader: the address that it has come to, and the reader behind it in its queue. */
let readers: usize = 0;

export function createQueues(): void {
  queues = allocateArray<i32>(n * layers);
}

function listOf(reader: i32): i32 {
  return 2 * neuronOf(found, (reader - 1) >> 1) + ((reader - 1) & 1);
}

function enqueue(reader: i32, address: usize): void {
  const list = listOf(reader);
  if (address === listStart(list + 1)) return;
  const cell = (list / (2 * n)) * n + targetAt(address, targetMask);
  put<usize>(readers, 2 * reader - 2, address);
  put<i32>(readers, 2 * reader - 1, get<i32>(queues, cell));
  put<i32>(queues, cell, reader);
}

/** Lists the kicks that reach a neuron after its clock as if they were spikes, with 1 for the neuron if they inhibit. */
function listKicks(cell: i32): void {
  const first = foundCount;
  for (let reader = get<i32>(queues, cell); reader !== 0; ) {
    const time = timeOf(found, (reader - 1) >> 1);
    if (time > get<f64>(clocks, cell)) addSpike(time, (reader - 1) & 1);
    const behind = get<i32>(readers, 2 * reader - 1);
    enqueue(reader, get<usize>(readers, 2 * reader - 2) + targetBytes);
    reader = behind;
  }
  put<i32>(queues, cell, 0);
  sortByInsertion(spikeAt(found, first), foundCount - first);
}

/** The height at `end` of one path under the listed kicks, or infinity if it fires. */
function drawPath(cell: i32, firstKick: i32, end: f64): f64 {
  const endKick = foundCount;
  let height = get<f64>(heights, cell);
  let clock = get<f64>(clocks, cell);
  for (let kick = firstKick; ; ) {
    const time = kick < endKick ? timeOf(found, kick) : end;
    height = carry(cell + n, height, clock, time);
    if (foundCount > endKick) break;
    if (kick === endKick) return height;
    for (; kick < endKick && timeOf(found, kick) === time; kick++) height += neuronOf(found, kick) ? kickInh : kickExc;
    if (height >= firingHeight) break;
    height = max(height, 0);
    clock = time;
  }
  keepFound(endKick);
  return Infinity;
}

/** Takes every neuron from the window's start to `end`. `found` holds the spikes between them in time order. */
export function catchUp(end: f64): void {
  const spikes = foundCount;
  readers = scratch;
  for (let spike = 0; spike < spikes; spike++) {
    const neuron = neuronOf(found, spike);
    if (neuron >= n) {
      put<f64>(heights, neuron - n, resetHeight);
      put<f64>(clocks, neuron - n, timeOf(found, spike));
    }
    if (neuron >= n * layers) continue;
    for (let sign = 0; sign < 2; sign++) enqueue(2 * spike + sign + 1, listStart(2 * neuron + sign));
  }
  for (let cell = 0; cell < n * layers; cell++) {
    listKicks(cell);
    let height: f64 = Infinity;
    for (let draws = noise > 0 ? MOST_PATHS : 1; draws > 0 && height === Infinity; draws--) {
      height = drawPath(cell, spikes, end);
    }
    put<f64>(heights, cell, min(height, firingHeight));
    put<f64>(clocks, cell, end);
    keepFound(spikes);
  }
}
