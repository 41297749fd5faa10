import { poisson } from "../../assembly/random/poisson";

export * from "../../assembly/host";

/** A step of the workload updates 6 modes in each of 10 layers, and draws a count for those layers and for L0. */
const COUNTS_PER_EVENT: f64 = 11.0 / 60;

export function draw(events: f64, spikes: f64): f64 {
  const counts = events * COUNTS_PER_EVENT;
  let sum: f64 = 0;
  for (let drawn: f64 = 0; drawn < counts; drawn++) sum += poisson(spikes / counts);
  return sum;
}
