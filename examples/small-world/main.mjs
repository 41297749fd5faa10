// Runs one network on a small world and on a random graph, and writes each one's report and edge list.
import { mkdirSync, writeFileSync } from "node:fs";
import { simulate } from "spikefall";
import { report } from "spikefall/plot";
import { rewiredRing } from "./graphs.mjs";

const FOLDER = "results/small-world";
const NEURONS = 1000;
const REWIRED = { "small-world": 0.05, random: 1 };

function edgeTable({ sources, targets, probabilities }) {
  const rows = sources.map((source, edge) => `${source},${targets[edge]},${probabilities[edge]}\n`);
  return `source,target,probability\n${rows.join("")}`;
}

mkdirSync(FOLDER, { recursive: true });
const table = {};
for (const [name, rewired] of Object.entries(REWIRED)) {
  const connections = rewiredRing({ neurons: NEURONS, degree: 20, rewired, probability: 0.55 });
  const params = { nE: NEURONS, connections };
  const result = await simulate({ model: "cascade", params, duration: 12, warmup: 2, seed: 1 });
  writeFileSync(`${FOLDER}/${name}.html`, report(result, { label: name }));
  writeFileSync(`${FOLDER}/${name}.csv`, edgeTable(connections));
  const { populations, cascades, bursts } = result.summary;
  table[name] = {
    "rate (Hz)": Number(populations.E.rate.toFixed(2)),
    "mean cascade size": Number(cascades.meanSize.toFixed(2)),
    "bursts per second": bursts.rate,
  };
}
console.table(table);
console.log(`The reports and edge lists are in ${FOLDER}.`);
