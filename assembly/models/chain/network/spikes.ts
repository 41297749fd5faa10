// The spikes of one window or step, held until they can be emitted in time order.
import { allocate, get, put, tryAllocate } from "../../../memory";

/** A spike is its time, then its neuron. */
const SPIKE_BITS: usize = 4;

/** In the order found. */
export let found: usize = 0;
export let foundCount: i32 = 0;
/** In time order. Growing the lists empties it. */
export let sorted: usize = 0;
/** 16 bytes for each spike that there is room for. */
export let scratch: usize = 0;
/** Whether a spike was dropped, which ends the run. */
export let overflowed: bool = false;
let capacity: i32 = 0;
let mostSpikes: i32 = 0;

function useBlock(block: usize, room: i32): void {
  const bytes = usize(room) << SPIKE_BITS;
  memory.copy(block, found, usize(foundCount) << SPIKE_BITS);
  found = block;
  sorted = block + bytes;
  scratch = sorted + bytes;
  capacity = room;
}

export function createSpikeLists(room: i32, limit: i32): void {
  mostSpikes = limit;
  useBlock(allocate(u64(3 * room) << SPIKE_BITS), room);
}

function grow(): void {
  const room = min(2 * capacity, mostSpikes);
  const block = room > capacity ? tryAllocate(u64(3 * room) << SPIKE_BITS) : 0;
  if (block === 0) overflowed = true;
  else useBlock(block, room);
}

// @inline
export function spikeAt(list: usize, index: i32): usize {
  return list + (usize(index) << SPIKE_BITS);
}

// @inline
export function timeOf(list: usize, index: i32): f64 {
  return load<f64>(spikeAt(list, index));
}

// @inline
export function neuronOf(list: usize, index: i32): i32 {
  return load<i32>(spikeAt(list, index), 8);
}

export function addSpike(time: f64, neuron: i32): void {
  if (foundCount === capacity) grow();
  if (overflowed) return;
  const spike = spikeAt(found, foundCount++);
  store<f64>(spike, time);
  store<i32>(spike, neuron, 8);
}

// @inline
export function keepFound(count: i32): void {
  foundCount = count;
}

/** Quick if the spikes are nearly in order. */
export function sortByInsertion(list: usize, count: i32): void {
  for (let next = 1; next < count; next++) {
    const time = timeOf(list, next);
    const spike = v128.load(spikeAt(list, next));
    let place = next;
    for (; place > 0 && timeOf(list, place - 1) > time; place--) {
      v128.store(spikeAt(list, place), v128.load(spikeAt(list, place - 1)));
    }
    v128.store(spikeAt(list, place), spike);
  }
}

// @inline
function bucketOf(time: f64, start: f64, bucketsPerSecond: f64): i32 {
  return i32((time - start) * bucketsPerSecond);
}

/** Copies the found spikes from `first` on to `sorted`. They spread over [start, end], so buckets do most of the work. */
export function sortFound(first: i32, start: f64, end: f64): void {
  const count = foundCount - first;
  if (count === 0) return;
  const from = spikeAt(found, first);
  const places = scratch;
  const buckets = 2 * count;
  const scale = end > start ? f64(buckets - 1) / (end - start) : 0;
  memory.fill(places, 0, usize(buckets + 1) << 2);
  for (let index = 0; index < count; index++) {
    const later = bucketOf(timeOf(from, index), start, scale) + 1;
    put<i32>(places, later, get<i32>(places, later) + 1);
  }
  for (let bucket = 0, before = 0; bucket < buckets; bucket++) {
    before += get<i32>(places, bucket);
    put<i32>(places, bucket, before);
  }
  for (let index = 0; index < count; index++) {
    const bucket = bucketOf(timeOf(from, index), start, scale);
    const place = get<i32>(places, bucket);
    put<i32>(places, bucket, place + 1);
    v128.store(spikeAt(sorted, place), v128.load(spikeAt(from, index)));
  }
  sortByInsertion(sorted, count);
}

/** Sorts the found spikes from `first` on where they are. */
export function sortInPlace(first: i32, start: f64, end: f64): void {
  sortFound(first, start, end);
  memory.copy(spikeAt(found, first), sorted, usize(foundCount - first) << SPIKE_BITS);
}
