/** Park and Miller's generator, so that the graphs are the same each time. */
function uniformFrom(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/**
 * Watts and Strogatz's construction, directed: each neuron on a ring reaches its `degree` nearest neighbours, and the
 * share `rewired` of these edges gets a random target. A share of 1 gives a random graph.
 */
export function rewiredRing({ neurons, degree, rewired, probability }) {
  const uniform = uniformFrom(1);
  const [sources, targets] = [[], []];
  for (let source = 0; source < neurons; source++) {
    const reached = new Set();
    for (let offset = -degree / 2; offset <= degree / 2; offset++) {
      if (offset !== 0 && uniform() >= rewired) reached.add((source + offset + neurons) % neurons);
    }
    while (reached.size < degree) {
      const target = Math.floor(uniform() * neurons);
      if (target !== source) reached.add(target);
    }
    for (const target of reached) {
      sources.push(source);
      targets.push(target);
    }
  }
  return { sources, targets, probabilities: sources.map(() => probability) };
}
