import { get } from "../../assembly/memory";
import { fillExponentials } from "../../assembly/random/exponential";
import { GammaTable } from "../../assembly/random/gamma-table";
import { PoissonTable } from "../../assembly/random/poisson";
import { fillBelow } from "../../assembly/random/uniform";

export * from "../../assembly/host";

const BLOCK: i32 = 256;
/** The neurons that a spike reaches, on average, in every cascade workload. */
const REACH: f64 = 9.4;

const block: usize = memory.data(BLOCK * 8, 16);
const gammas: GammaTable = GammaTable.create();
const picks: PoissonTable = PoissonTable.create();
gammas.setShape(4);
picks.setMean(REACH);

/** A neuron and a jump for each event, a waiting time for each arrival, and a count for each spike. */
export function draw(events: f64, spikes: f64): f64 {
  let sum: f64 = 0;
  for (let done: f64 = 0; done < events; done += BLOCK) {
    fillBelow(block, BLOCK, 1000);
    gammas.fill(block + BLOCK * 4, BLOCK);
  }
  for (let done = REACH * spikes; done < events; done += BLOCK) fillExponentials(block, BLOCK);
  for (let done: f64 = 0; done < spikes; done++) sum += f64(picks.draw());
  return sum + get<f64>(block, 0);
}
