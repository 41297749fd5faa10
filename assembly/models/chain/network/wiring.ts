// Neuron s has two lists of targets, each in rising order: list 2s is excited, and list 2s + 1 inhibited.
// A target is numbered within its layer, so it takes two bytes unless a layer has more than 65,536 neurons.
import { allocate, allocateArray, get, put } from "../../../memory";
import { below } from "../../../random/uniform";
import { layers, n } from "./neurons";

/** i32: the place in `targets` at which each list starts, and at which the last one ends. */
export let starts: usize = 0;
export let targets: usize = 0;
export let targetBytes: usize = 0;
export let targetMask: i32 = 0;
export let inDegree: i32 = 0;

export function createWiring(sources: i32): void {
  inDegree = sources;
  targetBytes = n > 65536 ? 4 : 2;
  targetMask = n > 65536 ? -1 : 0xffff;
  starts = allocateArray<i32>(2 * n * layers + 1);
  targets = allocate(u64(n) * u64(layers) * u64(inDegree) * u64(targetBytes));
}

/** The address of a list's first target, which is also the end of the list before. */
// @inline
export function listStart(list: i32): usize {
  return targets + usize(get<i32>(starts, list)) * targetBytes;
}

// @inline
export function targetAt(address: usize, mask: i32): i32 {
  return load<i32>(address) & mask;
}

// @inline
function setTarget(address: usize, target: i32): void {
  if (targetBytes === 2) store<u16>(address, u16(target));
  else store<i32>(address, target);
}

/** How many neurons a spike of this one kicks. */
// @inline
export function outDegree(source: i32): i32 {
  return source < n * layers ? get<i32>(starts, 2 * source + 2) - get<i32>(starts, 2 * source) : 0;
}

/** Gives each neuron its sources by a partial shuffle of `pool`, and counts the length of each list. */
function drawSources(chosen: usize, pool: usize, lengths: usize, excitatory: i32): void {
  for (let target = 0; target < n; target++) {
    for (let rank = 0; rank < inDegree; rank++, chosen += targetBytes) {
      const pick = rank + below(n - rank);
      const source = get<i32>(pool, pick);
      put<i32>(pool, pick, get<i32>(pool, rank));
      put<i32>(pool, rank, source);
      setTarget(chosen, source);
      const list = 2 * source + i32(rank >= excitatory);
      put<i32>(lengths, list, get<i32>(lengths, list) + 1);
    }
  }
}

/** Rule 2. */
export function drawWiring(excitatory: i32): void {
  const chosen = allocate(u64(n) * u64(inDegree) * u64(targetBytes));
  const pool = allocateArray<i32>(n);
  for (let source = 0; source < n; source++) put<i32>(pool, source, source);
  for (let layer = 0; layer < layers; layer++) {
    // A list's entry here is first its length, then its start, and once the list is filled, its end.
    const ends = starts + (usize(2 * n * layer + 1) << 2);
    drawSources(chosen, pool, ends, excitatory);
    for (let list = 0, start = layer * n * inDegree; list < 2 * n; list++) {
      const length = get<i32>(ends, list);
      put<i32>(ends, list, start);
      start += length;
    }
    for (let target = 0, at = chosen; target < n; target++) {
      for (let rank = 0; rank < inDegree; rank++, at += targetBytes) {
        const list = 2 * targetAt(at, targetMask) + i32(rank >= excitatory);
        const place = get<i32>(ends, list);
        put<i32>(ends, list, place + 1);
        setTarget(targets + usize(place) * targetBytes, target);
      }
    }
  }
}
