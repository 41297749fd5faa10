// What the bindings of both kernels share. assembly/models/ou/state.ts is the other side.
import type { Kernel, SteppingExports } from "../../engine/kernel.js";
import type { Solver } from "../../engine/solver.js";
import { initialGap, type OuParams } from "./params.js";
import type { OuState, StateName } from "./state.js";

type Transfer = (first: number, count: number, address: number) => void;

export interface NetworkExports extends SteppingExports {
  init(n: number, gap: number, threshold: number, time: number, dt: number): void;
  setParams(...values: (number | boolean)[]): void;
  readState: Transfer;
  readLastSpikes: Transfer;
  readThresholds(first: number, count: number, out: number, time: number): void;
  writeNeurons: Transfer;
  finishLoading(): void;
}

/** The kernel's arrays with their spare slots, and the observer's last spikes. */
export const BYTES_PER_NEURON = 72;

function rowsByLastSpike({ lastSpikes, thresholds }: OuState, values: Float64Array): Float64Array {
  const order = new Uint32Array(values.length).map((_, neuron) => neuron).sort((a, b) => lastSpikes[a] - lastSpikes[b]);
  const rows = new Float64Array(4 * order.length);
  order.forEach((neuron, slot) => {
    rows.set([neuron, lastSpikes[neuron], values[neuron], thresholds[neuron]], 4 * slot);
  });
  return rows;
}

export function bindNetwork(kernel: Kernel<NetworkExports>, n: number, kept: StateName): Solver<OuParams, OuState> {
  const { exports } = kernel;
  const thresholds = (first: number, count: number): Float64Array =>
    kernel.read(count, (offset, length, out) => exports.readThresholds(first + offset, length, out, exports.time()));
  const setParams = ({ decay, noise, threshold, reset, coupling, memory, bridge }: OuParams): void =>
    exports.setParams(decay, noise, threshold, reset, coupling, memory === "last-spike", bridge);
  return {
    start(params, resumed): void {
      exports.init(n, initialGap(params), params.threshold, resumed?.time ?? 0, params.dt);
      if (resumed) {
        kernel.write(rowsByLastSpike(resumed.state, resumed.state[kept] as Float64Array), exports.writeNeurons);
        exports.finishLoading();
      }
      setParams(params);
    },
    runUntil: exports.runUntil,
    time: exports.time,
    events: exports.events,
    setParams,
    voltages(first, count): Float64Array {
      if (kept === "timesToFire") return new Float64Array(count).fill(NaN);
      const gaps = kernel.read(count, (offset, length, out) => exports.readState(first + offset, length, out));
      const potentials = thresholds(first, count);
      for (let index = 0; index < count; index++) potentials[index] -= gaps[index];
      return potentials;
    },
    save: () => ({
      lastSpikes: kernel.read(n, exports.readLastSpikes),
      thresholds: thresholds(0, n),
      [kept]: kernel.read(n, exports.readState),
    }),
  };
}
