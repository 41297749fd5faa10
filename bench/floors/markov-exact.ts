// An event draws its channel, its rounding and its gap. A drive arrival also draws its neuron, and a kick its target
// and its place among the pending ones. A spike draws how many of each population it reaches.
import { BLOCK, drawGaps, sumOfGaps } from "../../assembly/models/markov/arrivals";
import { CountTable } from "../../assembly/random/count-table";
import { fillBits } from "../../assembly/random/generator";
import { fillBelowRamp } from "../../assembly/random/ramp";
import { fillBelow } from "../../assembly/random/uniform";

export * from "../../assembly/host";

/** At the defaults, 61% of the events are drive. */
const ARRIVALS: i32 = 624;
const scratch: usize = memory.data(BLOCK * 8, 16);
const hits: CountTable = CountTable.create(512);
hits.setBinomial(300, 0.15, Infinity);

export function draw(events: f64, spikes: f64): f64 {
  let sum: f64 = 0;
  for (let drawn: f64 = 0; drawn < events; drawn += BLOCK) {
    fillBits(scratch, 2 * BLOCK);
    drawGaps();
    fillBelow(scratch, ARRIVALS, 300);
    fillBelowRamp(scratch, BLOCK - ARRIVALS, 100);
    fillBelowRamp(scratch, BLOCK - ARRIVALS, 2000);
    sum += sumOfGaps(BLOCK);
  }
  for (let drawn: f64 = 0; drawn < spikes; drawn++) sum += hits.draw() + hits.draw();
  return sum;
}
