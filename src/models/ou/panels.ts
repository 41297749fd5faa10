import type { ResolvedOf } from "../../config/types.js";
import type { ResultOf } from "../../engine/result.js";
import type { Chart } from "../../plot/chart.js";
import { rasterPanel, ratePanel, voltagePanels } from "../../plot/panels.js";
import type { OuRecordings, OuStats } from "./observer.js";
import type { OuParams, OuRecord } from "./params.js";

type OuResult = ResultOf<ResolvedOf<string, string, OuParams, OuRecord>, OuStats, OuRecordings>;

export function panels(result: OuResult): Chart[] {
  return [...rasterPanel(result), ratePanel(result), ...voltagePanels(result, "Potential")];
}
