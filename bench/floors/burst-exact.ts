// At n = 2500 and coupling 11, a neuron fires three times in a burst. It draws its failures at each spike, and the
// spikes that it has felt at the end.
import { createFailures, drawFailures, drawSpikesFelt, setJumpsToFire } from "../../assembly/models/burst/failures";

export * from "../../assembly/host";

createFailures(2500);
setJumpsToFire(228);

export function draw(_events: f64, spikes: f64): f64 {
  let sum: f64 = 0;
  for (let drawn: f64 = 0; drawn < spikes; drawn += 3) {
    sum += drawFailures(1) + drawFailures(2) + drawFailures(3) + drawSpikesFelt(3, 2499);
  }
  return sum;
}
