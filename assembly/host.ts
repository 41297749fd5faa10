// What every kernel offers the host. A kernel's entry file has `export * from "../../host"`.
export { generatorAddress } from "./random/generator";
export {
  flush,
  fluxAddress,
  noteAddress,
  spikeMarkAddress,
  spikeNeuronAddress,
  spikeTimeAddress,
} from "./record/output";

/** Room for 2048 f64, through which the host reads and writes state. */
export const transferAddress: usize = memory.data(2048 * 8, 16);
