import { get } from "../../assembly/memory";
import { takeExponentials, takeNormals } from "../../assembly/models/ou/draws";

export * from "../../assembly/host";

/** About one neuron-step in a hundred comes near enough to the threshold for the bridge to need a draw. */
const NEAR_SHARE: f64 = 0.01;

export function draw(events: f64, _spikes: f64): f64 {
  let sum: f64 = 0;
  for (let done: f64 = 0; done < events; done += 256) sum += get<f32>(takeNormals(256), 0);
  for (let done: f64 = 0; done < NEAR_SHARE * events; done += 256) sum += get<f32>(takeExponentials(256), 0);
  return sum;
}
