import type { Observer, ObserverContext } from "../model.js";
import type { CascadeParams, CascadeRecord } from "./params.js";

export interface CascadeStats {
  cascades: {
    rate: number | null;
    meanSize: number | null;
    /** Of those that hold more than a tenth of the network. */
    largeRate: number | null;
    /** Share of the time spent in episodes of 3 or more bursts, with gaps of at most 1 + leak seconds. */
    synchronousShare: number | null;
  };
  /** Cascades with more than half of the E neurons. Their size counts E and I. */
  bursts: { rate: number | null; meanSize: number | null };
}

export interface CascadeRecordings {
  /** `sizes` counts E and I spikes, and `sizesE` the E spikes alone. */
  cascades: { times: Float64Array; sizes: Uint32Array; sizesE: Uint32Array };
}

const EPISODE_BURSTS = 3;

/** Each solver notes a cascade as its time, its E spikes and its I spikes. */
export function observe({
  config,
  columns,
  saved,
}: ObserverContext<CascadeParams, CascadeRecord>): Observer<CascadeParams, CascadeStats> {
  const { nE, nI } = config.params;
  const times = columns.add("cascades.times", Float64Array);
  const sizes = columns.add("cascades.sizes", Uint32Array);
  const sizesE = columns.add("cascades.sizesE", Uint32Array);
  const sums = {
    cascades: 0,
    spikes: 0,
    large: 0,
    bursts: 0,
    burstSpikes: 0,
    synchronousTime: 0,
    chainBursts: 0,
    chainStart: 0,
    chainEnd: 0,
    ...saved,
  };
  let longestGap = 1;

  const openEpisode = (): number => (sums.chainBursts >= EPISODE_BURSTS ? sums.chainEnd - sums.chainStart : 0);

  function addBurst(time: number, size: number): void {
    sums.bursts++;
    sums.burstSpikes += size;
    if (sums.chainBursts === 0 || time - sums.chainEnd > longestGap) {
      sums.synchronousTime += openEpisode();
      sums.chainBursts = 0;
      sums.chainStart = time;
    }
    sums.chainBursts++;
    sums.chainEnd = time;
  }

  return {
    setParams({ leak }): void {
      longestGap = 1 + leak;
    },
    notes(values, length): void {
      const { warmup } = config;
      const keep = config.record.cascades;
      for (let at = 0; at < length; at += 3) {
        const size = values[at + 1] + values[at + 2];
        if (keep) {
          times.push(values[at]);
          sizes.push(size);
          sizesE.push(values[at + 1]);
        }
        if (values[at] < warmup) continue;
        sums.cascades++;
        sums.spikes += size;
        if (10 * size > nE + nI) sums.large++;
        if (2 * values[at + 1] > nE) addBurst(values[at], size);
      }
    },
    summarize(end): CascadeStats {
      const perSecond = (count: number): number | null => (end > config.warmup ? count / (end - config.warmup) : null);
      return {
        cascades: {
          rate: perSecond(sums.cascades),
          meanSize: sums.cascades > 0 ? sums.spikes / sums.cascades : null,
          largeRate: perSecond(sums.large),
          synchronousShare: perSecond(sums.synchronousTime + openEpisode()),
        },
        bursts: { rate: perSecond(sums.bursts), meanSize: sums.bursts > 0 ? sums.burstSpikes / sums.bursts : null },
      };
    },
    save: () => sums,
  };
}
