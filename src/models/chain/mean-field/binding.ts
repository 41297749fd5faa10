import type { Kernel, SteppingExports } from "../../../engine/kernel.js";
import { type Solver, Stop } from "../../../engine/solver.js";
import type { ChainParams } from "../params.js";
import { distributionMaker, failure, type MeanFieldState, MODE_CELLS } from "./layer.js";
import { shotVariance } from "./stationary.js";

/** Its layers count from 0, which is L1. */
export interface Exports extends SteppingExports {
  init(layers: number, usesModes: boolean, order: number, dt: number, firstStep: number): void;
  setVoltages(threshold: number, reset: number, floor: number): void;
  setInput(rate: number, gain: number, shot: number, leak: number, noise: number, rescale: boolean): void;
  setCounting(neurons: number, isGaussian: boolean): void;
  rest(): void;
  debts(): number;
  xis(): number;
  failedLayer(): number;
  failedXi(): number;
  readState(layer: number, first: number, count: number, out: number): void;
  writeState(layer: number, first: number, count: number, from: number): void;
  readModeShares(layer: number, cells: number, out: number): void;
}

/** The kernel keeps only the first of each pair of conjugate amplitudes, and not b_0 = 1. */
function withConjugates(halves: Float64Array): Float64Array {
  const b = [1, 0];
  for (let at = 0; at < halves.length; at += 2) b.push(halves[at], halves[at + 1], halves[at], -halves[at + 1]);
  return Float64Array.from(b);
}

function withoutConjugates(b: Float64Array): Float64Array {
  return b.filter((_, at) => at % 4 >= 2);
}

export function bind(
  kernel: Kernel<Exports>,
  chain: ChainParams,
  usesModes: boolean,
): Solver<ChainParams, MeanFieldState> {
  const { exports } = kernel;
  const { layers, dt } = chain;
  const order = usesModes ? chain.modes : chain.bins;
  const place = distributionMaker(chain, usesModes);
  const byLayer = (address: number): Float64Array => kernel.view(Float64Array, address, layers);
  const stateOf = (layer: number): Float64Array =>
    kernel.read(order, (first, count, out) => exports.readState(layer, first, count, out));
  const sharesOf = (layer: number): Float64Array =>
    usesModes
      ? kernel.read(MODE_CELLS, (_first, cells, out) => exports.readModeShares(layer, cells, out))
      : kernel.lender(exports.readState.bind(null, layer))(0, order);
  const setParams = (params: ChainParams): void => {
    const { inputRate, jExc, jInh, leak, noise, rescaleNoise } = params;
    exports.setInput(inputRate, jExc + jInh, shotVariance(params), leak, noise, rescaleNoise);
    exports.setCounting(params.finiteSize ? params.n : 0, params.countNoise === "gaussian");
  };
  return {
    start(params, resumed): void {
      exports.setVoltages(chain.threshold, chain.reset, chain.floor);
      exports.init(layers, usesModes, order, dt, Math.round((resumed?.time ?? 0) / dt));
      setParams(params);
      if (resumed) {
        byLayer(exports.debts()).set(resumed.state.debt);
        byLayer(exports.xis()).set(resumed.state.xi);
        for (const [layer, density] of resumed.state.density.entries()) {
          const values = usesModes ? withoutConjugates(density) : density;
          kernel.write(values, (first, count, from) => exports.writeState(layer, first, count, from));
        }
      } else exports.rest();
    },
    runUntil(time): number {
      const stop = exports.runUntil(time);
      if (stop >= Stop.Failed) throw failure(stop, exports.failedLayer() + 1, exports.time(), exports.failedXi());
      return stop;
    },
    time: exports.time,
    events: exports.events,
    setParams,
    distribution: (population) => (population === 0 ? null : place(sharesOf(population - 1))),
    save: () => ({
      debt: byLayer(exports.debts()).slice(),
      xi: byLayer(exports.xis()).slice(),
      density: Array.from({ length: layers }, (_, layer) =>
        usesModes ? withConjugates(stateOf(layer)) : stateOf(layer),
      ),
    }),
  };
}
