import type { ResolvedOf } from "../../config/types.js";
import type { ResultOf } from "../../engine/result.js";
import {
  autocorrelationPanel,
  dwellTimePanel,
  episodeBands,
  isiPanel,
  spectrumPanel,
} from "../../plot/analysis-panels.js";
import type { Chart } from "../../plot/chart.js";
import { rasterPanel, ratePanel, sizeDistributionPanel, sizesOverTimePanel, voltagePanels } from "../../plot/panels.js";
import { episodesOf } from "./episodes.js";
import type { CascadeRecordings, CascadeStats } from "./observer.js";
import type { CascadeParams, CascadeRecord } from "./params.js";

export function panels(
  result: ResultOf<ResolvedOf<string, string, CascadeParams, CascadeRecord>, CascadeStats, CascadeRecordings>,
): Chart[] {
  const firing = [...rasterPanel(result), ratePanel(result)];
  const statistics = [
    ...isiPanel(result),
    ...spectrumPanel(result),
    ...autocorrelationPanel(result),
    ...voltagePanels(result, "Voltage"),
  ];
  if (!result.config.record.cascades) return [...firing, ...statistics];
  const episodes = episodesOf(result);
  const bands = episodeBands(episodes);
  const shaded = (chart: Chart): Chart =>
    bands.from.length > 0 ? { ...chart, layers: [bands, ...chart.layers] } : chart;
  return [
    ...[sizesOverTimePanel(result, result.cascades), ...firing].map(shaded),
    sizeDistributionPanel(result, result.cascades),
    ...dwellTimePanel(episodes),
    ...statistics,
  ];
}
