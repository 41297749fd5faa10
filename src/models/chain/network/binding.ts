import type { Kernel } from "../../../engine/kernel.js";
import { type Solver, Stop } from "../../../engine/solver.js";
import { type ChainParams, inDegrees, kickSizes } from "../params.js";
import {
  firingHeight,
  inDegree,
  longestWindow,
  mostSpikes,
  type NetworkState,
  targetArrayType,
  tooManySpikes,
  voltagesOf,
  type Wiring,
} from "./rules.js";

/** What assembly/models/chain/network/exports.ts exports, and what both kernels add to it. */
export interface NetworkExports {
  createNetwork(n: number, layers: number, inDegree: number, span: number, firing: number, reset: number): void;
  createSpikeLists(room: number, limit: number): void;
  beginWiring(excitatory: number): void;
  drawSources(layer: number, first: number, end: number): void;
  placeLists(layer: number): void;
  fillLists(layer: number, first: number, end: number): void;
  startAtRest(): void;
  heightsAddress(): number;
  startsAddress(): number;
  targetsAddress(): number;
  /** Only `exact` has windows. */
  setParams(leak: number, noise: number, kickExc: number, kickInh: number, inputRate: number, window: number): void;
  time(): number;
  events(): number;
}

interface NetworkBinding {
  /** The parts of a solver that do not depend on the method. */
  common: Required<Pick<Solver<ChainParams>, "time" | "events" | "setParams" | "voltages">>;
  create(current: ChainParams, state?: NetworkState): void;
  save(): NetworkState;
  /** Passes on a kernel's reason for returning, unless it is a failure. */
  checked(stop: number): number;
}

const CONNECTIONS_PER_CALL = 50_000;

function drawWiring(exports: NetworkExports, params: ChainParams): void {
  const { n, layers } = params;
  const perCall = Math.ceil(CONNECTIONS_PER_CALL / (inDegree(params) + 1));
  exports.beginWiring(inDegrees(params).exc);
  for (let layer = 1; layer <= layers; layer++) {
    for (let first = 0; first < n; first += perCall) exports.drawSources(layer, first, Math.min(first + perCall, n));
    exports.placeLists(layer);
    for (let first = 0; first < n; first += perCall) exports.fillLists(layer, first, Math.min(first + perCall, n));
  }
}

/** `shownAddress` gives the heights above the floor that callers are to see. */
export function bindNetwork(
  kernel: Kernel<NetworkExports>,
  params: ChainParams,
  shownAddress: () => number,
): NetworkBinding {
  const { exports } = kernel;
  const { n, layers, threshold, reset, floor } = params;
  const cells = n * layers;
  const wiring = (): Wiring => ({
    starts: kernel.view(Uint32Array, exports.startsAddress(), 2 * cells + 1),
    targets: kernel.view<Wiring["targets"]>(
      targetArrayType(params),
      exports.targetsAddress(),
      cells * inDegree(params),
    ),
  });
  const voltages = (first: number, count: number): Float64Array =>
    voltagesOf(kernel.view(Float64Array, shownAddress(), cells), floor, n, first, count);

  function setParams(next: ChainParams): void {
    const { exc, inh } = kickSizes(next);
    exports.setParams(next.leak, next.noise, exc, inh, next.inputRate, longestWindow(next));
  }

  function create(current: ChainParams, state?: NetworkState): void {
    const firing = firingHeight(params);
    exports.createNetwork(n, layers, inDegree(params), threshold - floor, firing, reset - floor);
    exports.createSpikeLists(4096 + (cells >> 3), mostSpikes(params));
    setParams(current);
    if (!state) {
      drawWiring(exports, params);
      exports.startAtRest();
      return;
    }
    wiring().starts.set(state.wiring.starts);
    wiring().targets.set(state.wiring.targets);
    const heights = state.voltages.map((voltage) => Math.min(voltage - floor, firing));
    kernel.view(Float64Array, exports.heightsAddress(), cells).set(heights);
  }

  return {
    common: { time: exports.time, events: exports.events, setParams, voltages },
    create,
    save: () => ({ voltages: voltages(n, cells), wiring: wiring() }),
    checked(stop): number {
      if (stop === Stop.Failed) throw tooManySpikes(exports.time());
      return stop;
    },
  };
}
