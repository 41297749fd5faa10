// What the two mean fields and their two engines have in common.
import { SpikefallError } from "../../../config/errors.js";
import type { Distribution } from "../../../engine/solver.js";
import type { ChainParams } from "../params.js";

/** A layer's density obeys dP/dt = diffusion (P'' - 2 xi P'), for x from 0 at the floor to 1 at the threshold. */
export interface Layer {
  /** Masses on the grid, or the complex amplitudes b. */
  readonly state: Float64Array;
  /** Makes the density stationary. */
  rest(xi: number): void;
  /** `send` turns the step's flux into output, and returns the surplus that goes back in at the reset. */
  step(xi: number, diffusion: number, send: (flux: number) => number): void;
  shares(xi: number): Float64Array;
}

/** By layer, from L1 on. */
export type MeanFieldState = {
  /** What a negative flux has left owing, in spikes per neuron. */
  debt: Float64Array;
  /** Of the last step. */
  xi: Float64Array;
  /**
   * fokker-planck: the mass of each node. modes: the real and imaginary part of each entry of b, where U = I at
   * node 0 of the table. Mode 0 comes first, and in each pair the mode with Im zeta > 0.
   */
  density: Float64Array[];
};

export const LOWEST_XI = -10;
export const HIGHEST_XI = 1e9;
export const HIGHEST_RATE = 1e12;
/** The density of `modes` is integrated over so many equal cells. */
export const MODE_CELLS = 50;

/** assembly/models/chain/mean-field/failure.ts has the same numbers. */
export const Failure = { Runaway: 3, OutOfRange: 4, Diverged: 5 } as const;

export function failure(kind: number, layer: number, time: number, xi: number): SpikefallError {
  const place = `At ${Number(time.toPrecision(6))} s, L${layer}`;
  if (kind === Failure.Runaway) {
    const message = `${place} fires at more than ${HIGHEST_RATE.toExponential()} Hz: the activity has run away.`;
    return new SpikefallError("runaway", message);
  }
  const problem =
    kind === Failure.OutOfRange
      ? `has xi = drift × span / variance = ${Number(xi.toPrecision(4))}, but modes needs it from ${LOWEST_XI} to ${HIGHEST_XI.toExponential()}. The method fokker-planck has no such limit.`
      : "has a density that is no longer valid: its flux is far below 0. Use a larger n, a shorter dt or more modes, or the method exact.";
  return new SpikefallError("solver-failed", `${place} ${problem}`);
}

/** The edges of `cells` equal cells from floor to threshold, each moved down by `shift` of a cell. */
function edgesOf({ floor, threshold }: ChainParams, cells: number, shift: number): Float64Array {
  const width = (threshold - floor) / cells;
  return Float64Array.from({ length: cells + 1 }, (_, edge) => floor + Math.max(edge - shift, 0) * width);
}

/** Places a layer's shares on the voltage axis. A node of the grid is the middle of its cell. */
export function distributionMaker(chain: ChainParams, usesModes: boolean): (shares: Float64Array) => Distribution {
  const edges = usesModes ? edgesOf(chain, MODE_CELLS, 0) : edgesOf(chain, chain.bins, 0.5);
  return (shares) => ({ edges, shares });
}
