import type { Observer, ObserverContext } from "../model.js";
import type { MarkovParams } from "./params.js";

export interface MarkovStats {
  /** `fano` is variance over mean of the population's spike counts in 5 ms bins: near 1 for independent neurons. */
  populations: Record<string, { fano: number | null }>;
}

const FANO_BIN = 0.005;

/** By population: the spikes in bin number `bin`, and sums over the bins before it. */
type Counts = { bin: number; open: number[]; sum: number[]; squares: number[] };

/** Empty bins add nothing to the sums, so silence costs nothing. */
export function observe({ config, saved }: ObserverContext<MarkovParams>): Observer<MarkovParams, MarkovStats> {
  const { warmup } = config;
  const { nE } = config.params;
  const counts = structuredClone(saved ?? { bin: 0, open: [0, 0], sum: [0, 0], squares: [0, 0] }) as Counts;
  const { open, sum, squares } = counts;

  function fano(population: number, end: number): { fano: number | null } {
    const bins = Math.floor((end - warmup) / FANO_BIN + 1e-9);
    const last = counts.bin < bins ? open[population] : 0;
    const total = sum[population] + last;
    return { fano: bins > 1 && total > 0 ? (squares[population] + last * last) / total - total / bins : null };
  }

  return {
    spikes(times, neurons, _marks, count): void {
      for (let index = 0; index < count; index++) {
        const bin = Math.floor((times[index] - warmup) / FANO_BIN);
        if (bin < 0) continue;
        for (let population = 0; bin > counts.bin && population < 2; population++) {
          sum[population] += open[population];
          squares[population] += open[population] ** 2;
          open[population] = 0;
        }
        counts.bin = bin;
        open[Number(neurons[index] >= nE)]++;
      }
    },
    summarize: (end) => ({ populations: { E: fano(0, end), I: fano(1, end) } }),
    save: () => counts,
  };
}
