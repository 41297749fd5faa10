import type { Chart } from "./chart.js";
import { escapeHtml } from "./html.js";
import { chartSvg } from "./svg.js";

/** Charts with their titles and captions, two to a row unless they are wide. */
export function chartsHtml(charts: readonly Chart[]): string {
  const figures = charts.map((chart) => {
    const caption = `<figcaption><strong>${escapeHtml(chart.title)}</strong> <span class="note">${escapeHtml(chart.caption ?? "")}</span></figcaption>`;
    return `<figure${chart.wide ? ' class="wide"' : ""}>${caption}${chartSvg(chart)}</figure>`;
  });
  return `<div class="charts">${figures.join("\n")}</div>`;
}
