import { type Episodes, findEpisodes } from "../../analysis/cascades.js";
import { firstIndexAfter } from "../../analysis/inputs.js";
import type { ResolvedOf } from "../../config/types.js";
import type { CascadeRecordings } from "./observer.js";
import type { CascadeParams } from "./params.js";

/** The episodes after the warm-up, from the recorded cascades. A burst holds more than half of the E neurons. */
export function episodesOf(
  result: CascadeRecordings & { start: number; end: number; config: ResolvedOf<string, string, CascadeParams> },
): Episodes {
  const { cascades, config, end } = result;
  const changes = config.schedule.filter(({ set }) => set.leak !== undefined);
  const changeTimes = changes.map(({ at }) => at);
  const leakAt = (time: number): number =>
    changes[firstIndexAfter(changeTimes, time) - 1]?.set.leak ?? config.params.leak;
  return findEpisodes(
    cascades.times.filter((_, at) => 2 * cascades.sizesE[at] > config.params.nE),
    { start: Math.min(Math.max(config.warmup, result.start), end), end, maxGap: (time) => 1 + leakAt(time) },
  );
}
