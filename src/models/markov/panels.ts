import type { AnyResult } from "../../engine/result.js";
import type { Chart } from "../../plot/chart.js";
import { type Recorded, rasterPanel, ratePanel, voltagePanels } from "../../plot/panels.js";

/** Some 25 cycles of the gamma rhythm: few enough to tell apart. */
const CLOSE_UP = 0.4;

export function panels(result: Recorded & Pick<AnyResult, "start">): Chart[] {
  const window = [Math.max(result.end - CLOSE_UP, result.start), result.end] as const;
  return [...rasterPanel(result, { window }), ratePanel(result, window), ...voltagePanels(result, "Potential")];
}
