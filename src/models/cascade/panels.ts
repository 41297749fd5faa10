import type { ResolvedOf } from "../../config/types.js";
import type { ResultOf } from "../../engine/result.js";
import type { Chart } from "../../plot/chart.js";
import { rasterPanel, ratePanel, sizeDistributionPanel, sizesOverTimePanel, voltagePanels } from "../../plot/panels.js";
import type { CascadeRecordings, CascadeStats } from "./observer.js";
import type { CascadeParams, CascadeRecord } from "./params.js";

export function panels(
  result: ResultOf<ResolvedOf<string, string, CascadeParams, CascadeRecord>, CascadeStats, CascadeRecordings>,
): Chart[] {
  return [
    ...rasterPanel(result),
    ratePanel(result),
    ...(result.config.record.cascades
      ? [sizesOverTimePanel(result, result.cascades), sizeDistributionPanel(result, result.cascades)]
      : []),
    ...voltagePanels(result, "Voltage"),
  ];
}
