import type { Layer } from "./chart.js";
import { escapeHtml } from "./html.js";
import { colorOf } from "./palette.js";

export const FONT = "system-ui, Helvetica, Arial, sans-serif";
export const MUTED = "#667085";

export interface LegendEntry {
  name: string;
  color: string;
  swatch: "line" | "dashes" | "dot";
}

/** Each layer's colour, and an entry for each name. */
export function legendOf(layers: readonly Layer[]): { colors: string[]; entries: LegendEntry[] } {
  const automatic = layers.flatMap((layer) =>
    layer.mark === "heat" || layer.mark === "rule" || layer.mark === "bands" || layer.color !== undefined
      ? []
      : [layer.name],
  );
  const names = [...new Set(automatic)];
  const count = Math.max(
    names.length,
    ...layers.map((layer) => ("color" in layer && typeof layer.color === "number" ? layer.color + 1 : 0)),
  );
  const entries = new Map<string, LegendEntry>();
  const colors = layers.map((layer) => {
    if (layer.mark === "heat") return "";
    const chosen =
      layer.color ?? (layer.mark === "rule" ? MUTED : layer.mark === "bands" ? "#fbe3c0" : names.indexOf(layer.name));
    const color = typeof chosen === "number" ? colorOf(chosen, count) : chosen;
    const isDashed = layer.mark === "rule" || ("dashed" in layer && layer.dashed);
    const swatch = isDashed ? "dashes" : layer.mark === "line" || layer.mark === "step" ? "line" : "dot";
    if (layer.name && !entries.has(layer.name)) entries.set(layer.name, { name: layer.name, color, swatch });
    return color;
  });
  return { colors, entries: [...entries.values()] };
}

const ROW_HEIGHT = 18;
/** Without a browser, text can only be estimated. */
const CHARACTER_WIDTH = 6.4;

export function legendSvg(
  entries: readonly LegendEntry[],
  left: number,
  top: number,
  right: number,
): { svg: string; height: number } {
  let x = left;
  let y = top + ROW_HEIGHT / 2;
  const parts = entries.map(({ name, color, swatch }) => {
    const width = 36 + CHARACTER_WIDTH * name.length;
    if (x > left && x + width > right + 12) [x, y] = [left, y + ROW_HEIGHT];
    const at = Math.round(x);
    x += width;
    const dashes = swatch === "dashes" ? ' stroke-dasharray="4 3"' : "";
    const sample =
      swatch === "dot"
        ? `<circle cx="${at + 11}" cy="${y}" r="4" fill="${color}"/>`
        : `<path d="M${at} ${y}h18" stroke="${color}" stroke-width="2.2"${dashes}/>`;
    return `${sample}<text x="${at + 23}" y="${y + 4}" text-anchor="start">${escapeHtml(name)}</text>`;
  });
  return { svg: parts.join(""), height: entries.length > 0 ? y - top + ROW_HEIGHT / 2 : 0 };
}
