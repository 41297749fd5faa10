import type { Distribution } from "../../engine/solver.js";

/** Expected numbers of neurons: in each voltage bin, at exactly 0, and at the threshold. */
export type Density = { bins: Float64Array; atom: number; pool: number };

export type MeanFieldState = {
  /** The end of the last step, which is the time of the densities. */
  stepEnd: number;
  E: Density;
  I: Density;
  /** The spikes of a cascade that is under way, 0 for E and 1 for I, and how many of them have acted. */
  queue: Uint8Array;
  acted: number;
};

export function distributionOf({ bins, atom, pool }: Density, size: number, threshold: number): Distribution {
  const edges = new Float64Array(bins.length + 3).map(
    (_, at) => threshold * Math.min(Math.max((at - 1) / bins.length, 0), 1),
  );
  const shares = new Float64Array(bins.length + 2);
  shares.set(bins, 1);
  shares[0] = atom;
  shares[bins.length + 1] = pool;
  // A pool that fired within its margin is a little below 0.
  return { edges, shares: shares.map((amount) => Math.max(amount, 0) / size) };
}
