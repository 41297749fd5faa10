// The counts of cascades and bursts, which the adaptation network shares.

export interface EventStats {
  rate: number | null;
  /** In spikes, repeats included. */
  meanSize: number | null;
}

export const NO_EVENTS = { cascades: 0, cascadeSpikes: 0, bursts: 0, burstSpikes: 0 };

export function ratio(total: number, count: number): number | null {
  return count > 0 ? total / count : null;
}

export function eventStats(sums: typeof NO_EVENTS, span: number): Record<"cascades" | "bursts", EventStats> {
  return {
    cascades: { rate: ratio(sums.cascades, span), meanSize: ratio(sums.cascadeSpikes, sums.cascades) },
    bursts: { rate: ratio(sums.bursts, span), meanSize: ratio(sums.burstSpikes, sums.bursts) },
  };
}
