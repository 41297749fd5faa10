import { between, logBetween, oneOf } from "../../support/runs.js";

export function edgesFrom(list) {
  return {
    sources: list.map(([j]) => j),
    targets: list.map(([, k]) => k),
    probabilities: list.map(([, , p]) => p ?? 1),
  };
}

/** Every pair of neurons, the diagonal and the empty I-to-I block included. */
export function fullMatrix({ nE, nI, pEtoE, pEtoI, pItoE }) {
  const chance = (j, k) => (j < nE ? (k < nE ? pEtoE : pEtoI) : k < nE ? pItoE : 0);
  const neurons = Array.from({ length: nE + nI }, (_, neuron) => neuron);
  return edgesFrom(neurons.flatMap((j) => neurons.map((k) => [j, k, chance(j, k)])));
}

/** A sparse graph in no order, whose sources have sure, likely or unlikely edges, under a drive that skips some neurons. */
export function unevenNetwork(random) {
  const [nE, nI] = [20 + random.below(50), 1 + random.below(12)];
  const list = [];
  for (let source = 0; source < nE + nI; source++) {
    const [density, most] = oneOf(random, [
      [0.06, Infinity],
      [0.12, 1],
      [0.9, 0.2],
      [0, 0],
    ]);
    for (let target = 0; target < (source < nE ? nE + nI : nE); target++) {
      if (random.chance(density)) list.push([source, target, Math.min(most * random.uniform(), 1)]);
    }
  }
  return {
    nE,
    nI,
    threshold: between(random, 2, 5),
    leak: oneOf(random, [0, between(random, 0, 2)]),
    shunt: random.uniform(),
    jump: { kind: oneOf(random, ["gamma", "exponential", "constant"]) },
    connections: edgesFrom(random.shuffle(list)),
    driveRate: Array.from({ length: nE }, () => (random.chance(0.2) ? 0 : logBetween(random, 2, 60))),
  };
}
