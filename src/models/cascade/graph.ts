import { badRow, rowName } from "../../config/rows.js";
import type { Connections } from "../../config/table-fields.js";

/** The edges of neuron j are those from `starts[j]` up to `starts[j + 1]`, by rising target. */
export interface OutEdges {
  starts: Uint32Array;
  targets: Uint32Array;
  probabilities: Float64Array;
}

const FIELD = "params.connections";

/** Where each key's run begins once the keys are sorted. */
function startsOf(keys: Uint32Array, neurons: number): Uint32Array {
  const starts = new Uint32Array(neurons + 1);
  for (let edge = 0; edge < keys.length; edge++) starts[keys[edge] + 1]++;
  for (let neuron = 0; neuron < neurons; neuron++) starts[neuron + 1] += starts[neuron];
  return starts;
}

/** The edges by rising source, and otherwise in the order given. Three simple loops wait less for memory than one. */
function groupBySource({ sources, targets, probabilities }: Connections, starts: Uint32Array): OutEdges {
  const { length } = sources;
  const grouped = { starts, targets: new Uint32Array(length), probabilities: new Float64Array(length) };
  const next = starts.slice();
  const places = new Uint32Array(length);
  for (let edge = 0; edge < length; edge++) places[edge] = next[sources[edge]]++;
  for (let edge = 0; edge < length; edge++) grouped.targets[places[edge]] = targets[edge];
  for (let edge = 0; edge < length; edge++) grouped.probabilities[places[edge]] = probabilities[edge];
  return grouped;
}

const LONGEST_INSERTION_SORT = 48;

function sortRow({ starts, targets, probabilities }: OutEdges, source: number): void {
  const [first, end] = [starts[source], starts[source + 1]];
  if (end - first > LONGEST_INSERTION_SORT) {
    const [row, chances] = [targets.slice(first, end), probabilities.slice(first, end)];
    const order = row.map((_, at) => at).sort((a, b) => row[a] - row[b]);
    for (let at = 0; at < order.length; at++) {
      targets[first + at] = row[order[at]];
      probabilities[first + at] = chances[order[at]];
    }
    return;
  }
  for (let edge = first + 1; edge < end; edge++) {
    const target = targets[edge];
    const probability = probabilities[edge];
    let at = edge;
    for (; at > first && targets[at - 1] > target; at--) {
      targets[at] = targets[at - 1];
      probabilities[at] = probabilities[at - 1];
    }
    targets[at] = target;
    probabilities[at] = probability;
  }
}

function isSorted({ sources, targets }: Connections): boolean {
  for (let edge = 1; edge < sources.length; edge++) {
    if ((sources[edge] - sources[edge - 1] || targets[edge] - targets[edge - 1]) < 0) return false;
  }
  return true;
}

/** Sorting is the dearest part of set-up, and both the check and the solver need it. */
const sorted = new WeakMap<Connections, OutEdges>();

/** Sorted, so that the order in which the edges were listed does not change a run. It may share their memory. */
export function outEdges(connections: Connections, neurons: number): OutEdges {
  const known = sorted.get(connections);
  if (known?.starts.length === neurons + 1) return known;
  const { sources, targets, probabilities } = connections;
  let edges = { starts: startsOf(sources, neurons), targets, probabilities };
  if (!isSorted(connections)) {
    edges = groupBySource(connections, edges.starts);
    for (let source = 0; source < neurons; source++) sortRow(edges, source);
  }
  sorted.set(connections, edges);
  return edges;
}

function refuseRepeat(connections: Connections, source: number, target: number): never {
  const { sources, targets } = connections;
  const isIt = (edge: number): boolean => sources[edge] === source && targets[edge] === target;
  const first = sources.findIndex((_, edge) => isIt(edge));
  const again = sources.findIndex((_, edge) => edge > first && isIt(edge));
  throw badRow(
    connections,
    FIELD,
    again,
    `the edge from ${source} to ${target} repeats ${rowName(connections, first)}.`,
  );
}

function checkRepeats(connections: Connections, neurons: number): void {
  const { starts, targets } = outEdges(connections, neurons);
  for (let source = 0; source < neurons; source++) {
    for (let edge = starts[source] + 1; edge < starts[source + 1]; edge++) {
      if (targets[edge] === targets[edge - 1]) refuseRepeat(connections, source, targets[edge]);
    }
  }
}

/** Every change in mid-run checks all the parameters again, and the edges cannot have changed. */
const checked = new WeakSet<Connections>();

export function checkEdges(connections: Connections, nE: number, nI: number): void {
  if (checked.has(connections)) return;
  const { sources, targets, probabilities } = connections;
  for (let edge = 0; edge < sources.length; edge++) {
    const source = sources[edge];
    const target = targets[edge];
    if (source >= nE + nI || target >= nE + nI) {
      const stray = source >= nE + nI ? `source is ${source}` : `target is ${target}`;
      const problem = `the ${stray}, but with nE = ${nE} and nI = ${nI} the neurons count from 0 to ${nE + nI - 1}.`;
      throw badRow(connections, FIELD, edge, problem);
    }
    if (source >= nE && target >= nE && source !== target && probabilities[edge] > 0) {
      const problem = `${source} and ${target} are both I neurons (nE = ${nE}), and the model has no I-to-I edges.`;
      throw badRow(connections, FIELD, edge, problem);
    }
  }
  checkRepeats(connections, nE + nI);
  checked.add(connections);
}
