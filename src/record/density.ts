import type { Distribution, Population, Solver } from "../engine/solver.js";
import type { VoltageAxis } from "../models/model.js";

/** Voltages are read in pieces, so that a sample of a large network takes no memory to speak of. */
const PIECE = 16_384;

export function edgesOf({ min, max, bins }: VoltageAxis): Float64Array {
  return Float64Array.from({ length: bins + 1 }, (_, edge) => min + ((max - min) * edge) / bins);
}

function countVoltages(solver: Solver, { first, size }: Population, axis: VoltageAxis, shares: Float64Array): void {
  const binsPerVolt = axis.bins / (axis.max - axis.min);
  for (let done = 0; done < size && solver.voltages; done += PIECE) {
    const voltages = solver.voltages(first + done, Math.min(PIECE, size - done));
    for (let index = 0; index < voltages.length; index++) {
      const place = (voltages[index] - axis.min) * binsPerVolt;
      if (place >= 0 && place <= axis.bins) shares[Math.min(place | 0, axis.bins - 1)]++;
    }
  }
  for (let bin = 0; bin < axis.bins; bin++) shares[bin] /= size;
}

function rebin(distribution: Distribution, axis: VoltageAxis, shares: Float64Array): void {
  const binsPerVolt = axis.bins / (axis.max - axis.min);
  for (let cell = 0; cell < distribution.shares.length; cell++) {
    const from = (distribution.edges[cell] - axis.min) * binsPerVolt;
    const to = (distribution.edges[cell + 1] - axis.min) * binsPerVolt;
    const share = distribution.shares[cell];
    if (to === from && from >= 0 && from <= axis.bins) shares[Math.min(from | 0, axis.bins - 1)] += share;
    for (let bin = Math.max(Math.floor(from), 0); to > from && bin < Math.min(to, axis.bins); bin++) {
      shares[bin] += (share * (Math.min(to, bin + 1) - Math.max(from, bin))) / (to - from);
    }
  }
}

/** Share of the population per unit of voltage. Neurons off the axis, or with no voltage, are in no bin. */
export function densityOf(
  solver: Solver,
  populations: readonly Population[],
  index: number,
  axis: VoltageAxis,
): Float64Array {
  const shares = new Float64Array(axis.bins);
  if (populations[index].size === 0) return shares;
  const distribution = solver.distribution?.(index);
  if (distribution) rebin(distribution, axis, shares);
  else countVoltages(solver, populations[index], axis, shares);
  return shares.map((share) => (share * axis.bins) / (axis.max - axis.min));
}
