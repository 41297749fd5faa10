import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { Axis, Chart, HeatMap, Layer, Rule, Series } from "./chart.js";
import { type Frame, scaleOf, thinDots, thinLine } from "./geometry.js";
import { escapeHtml } from "./html.js";
import { FONT, type LegendEntry, legendOf, legendSvg, MUTED } from "./legend.js";

const MARGIN = { left: 62, right: 18, top: 12, bottom: 42 };
const COLOR_BAR_WIDTH = 84;
export const WIDTHS = { wide: 1040, half: 508 } as const;

function formatTick(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e6)) return Number(value.toPrecision(6)).toExponential().replace("+", "");
  return value.toLocaleString("en", { maximumSignificantDigits: 8 });
}

function decades([low, high]: readonly [number, number]): number[] {
  const first = Math.ceil(Math.log10(low) - 1e-9);
  const count = Math.floor(Math.log10(high) + 1e-9) - first + 1;
  const powers = Array.from({ length: count + 1 }, (_, step) => Number(`1e${first - 1 + step}`));
  const ticks =
    count < 3
      ? powers.flatMap((power) => [power, 2 * power, 5 * power])
      : powers.filter((_, at) => (at - 1) % Math.ceil(count / 8) === 0);
  return ticks.filter((tick) => tick >= low && tick <= high);
}

function axisOptions(axis: Axis, domain: readonly [number, number], spacing: number): Plot.AxisOptions {
  const common = {
    label: axis.label,
    labelAnchor: "center",
    labelArrow: "none",
    tickSize: 4,
    tickSpacing: spacing,
  } as const;
  if (!axis.ticks)
    return { ...common, tickFormat: formatTick, ticks: axis.scale === "log" ? decades(domain) : undefined };
  const labels = new Map(axis.ticks.map(({ at, label }) => [at, label]));
  return { ...common, ticks: [...labels.keys()], tickFormat: (at: number) => labels.get(at) ?? "" };
}

/** One path for all dots: an element for each would take megabytes. */
function dotsMark(series: Series, color: string, frame: Frame): Plot.RenderFunction {
  return (_index, _scales, _values, _dimensions, { document }) => {
    const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
    const d = thinDots(series, frame)
      .map(([x, y]) => `M${x} ${y}h0`)
      .join("");
    const attributes = { d, stroke: color, "stroke-width": "1.6", "stroke-linecap": "round", fill: "none" };
    for (const [name, value] of Object.entries(attributes)) path.setAttribute(name, value);
    return path;
  };
}

function cellEdges(centres: ArrayLike<number>, at: number): [number, number] {
  const before = centres[at] - (centres[at - 1] ?? Number.NaN);
  const after = (centres[at + 1] ?? Number.NaN) - centres[at];
  const fallback = Math.abs(centres[at]) || 1;
  return [centres[at] - (before || after || fallback) / 2, centres[at] + (after || before || fallback) / 2];
}

function seriesMarks(series: Series, color: string, frame: Frame): Plot.Markish[] {
  if (series.mark === "dots") return [dotsMark(series, color, frame)];
  const isLine = series.mark === "line" || series.mark === "step";
  const rows = (isLine ? thinLine(series, frame) : Array.from(series.x, (_, at) => at)).map((at) => {
    const [x1, x2] = cellEdges(series.x, at);
    const y = frame.y.accepts(series.y[at]) ? series.y[at] : Number.NaN;
    const error = series.error?.[at] || 0;
    return { x: series.x[at], x1, x2, y, y1: Math.max(y - error, frame.y.domain[0]), y2: y + error };
  });
  const errors = series.error ? [Plot.ruleX(rows, { x: "x", y1: "y1", y2: "y2", stroke: color, clip: true })] : [];
  if (series.mark === "points")
    return [...errors, Plot.dot(rows, { x: "x", y: "y", fill: color, r: rows.length > 200 ? 1.6 : 2.8 })];
  if (series.mark === "bars") {
    return [
      Plot.rect(rows, {
        x1: "x1",
        x2: "x2",
        y1: frame.y.domain[0],
        y2: "y",
        fill: color,
        fillOpacity: 0.6,
        clip: true,
      }),
      ...errors,
    ];
  }
  const points =
    series.mark === "step"
      ? rows.flatMap(({ x1, x2, y }) => [
          { x: x1, y },
          { x: x2, y },
        ])
      : rows;
  const style = {
    stroke: color,
    strokeWidth: rows.length > 600 ? 1 : 1.8,
    strokeDasharray: series.dashed ? "6 4" : undefined,
  };
  return [...errors, Plot.line(points, { x: "x", y: "y", clip: true, ...style })];
}

function ruleMark({ axis, at }: Rule, stroke: string): Plot.Markish {
  return (axis === "x" ? Plot.ruleX : Plot.ruleY)([at], { stroke, strokeDasharray: "4 4", clip: true });
}

function heatMark({ x, y, values }: HeatMap): Plot.Markish {
  const cells = Array.from(values, (value, at) => ({
    value,
    x: cellEdges(x, at % x.length),
    y: cellEdges(y, Math.floor(at / x.length)),
  }));
  return Plot.rect(
    cells.filter(({ value }) => Number.isFinite(value)),
    {
      x1: (cell) => cell.x[0],
      x2: (cell) => cell.x[1],
      y1: (cell) => cell.y[0],
      y2: (cell) => cell.y[1],
      fill: "value",
      shapeRendering: "crispEdges",
      clip: true,
    },
  );
}

function colorBar(scale: Plot.Scale | undefined, label: string, left: number, top: number, bottom: number): string {
  const [low, high] = Array.from(scale?.domain ?? []) as number[];
  if (!scale || low === undefined) return "";
  const steps = 48;
  const height = (bottom - top) / steps;
  const bands = Array.from({ length: steps }, (_, step) => {
    const fill = scale.apply(high - ((high - low) * (step + 0.5)) / steps);
    return `<rect x="${left}" y="${(top + step * height).toFixed(1)}" width="12" height="${(height + 0.6).toFixed(1)}" fill="${fill}"/>`;
  });
  const tick = (value: number, y: number): string =>
    `<text x="${left + 16}" y="${y}">${formatTick(Number(value.toPrecision(3)))}</text>`;
  const title = `<text transform="translate(${left + 62} ${(top + bottom) / 2}) rotate(90)" text-anchor="middle">${escapeHtml(label)}</text>`;
  return `<g text-anchor="start">${bands.join("")}${tick(high, top + 9)}${tick(low, bottom)}${title}</g>`;
}

/** What each layer spans on an axis. */
function extentsOf(layer: Layer, axis: "x" | "y"): ArrayLike<number>[] {
  if (layer.mark === "rule") return layer.axis === axis ? [[layer.at]] : [];
  if (layer.mark === "bands") return [];
  const values = layer[axis];
  const hasCells = layer.mark === "heat" || (axis === "x" && (layer.mark === "bars" || layer.mark === "step"));
  if (hasCells) return values.length > 0 ? [cellEdges(values, 0), cellEdges(values, values.length - 1)] : [];
  const error = axis === "y" && layer.error;
  return error
    ? [values, ...[-1, 1].map((sign) => Array.from(values, (value, at) => value + sign * error[at]))]
    : [values];
}

function marksOf(chart: Chart, colors: readonly string[], frame: Frame): Plot.Markish[] {
  const marks = chart.layers.flatMap((layer, index) => {
    if (layer.mark === "heat") return [heatMark(layer)];
    if (layer.mark === "bands")
      return [
        Plot.rect(Array.from(layer.from), {
          x1: (from) => from,
          x2: (_, at) => layer.to[at],
          fill: colors[index],
          clip: true,
        }),
      ];
    return layer.mark === "rule" ? [ruleMark(layer, colors[index])] : seriesMarks(layer, colors[index], frame);
  });
  const hasData = chart.layers.some((layer) => "x" in layer && layer.x.length > 0);
  return hasData ? marks : [...marks, Plot.text(["Nothing to show"], { frameAnchor: "middle", fill: MUTED })];
}

export interface SvgOptions {
  /** In pixels. */
  width?: number;
  /** Whether to draw the title into the picture. */
  titled?: boolean;
}

/** A chart as a complete SVG document on white, with its legend. */
export function chartSvg(
  chart: Chart,
  { width = chart.wide ? WIDTHS.wide : WIDTHS.half, titled = false }: SvgOptions = {},
): string {
  const heat = chart.layers.find((layer) => layer.mark === "heat");
  const { colors, entries } = legendOf(chart.layers);
  const shown: LegendEntry[] = entries.length > 1 ? entries : [];
  const titleHeight = titled ? 28 : 0;
  const legend = legendSvg(shown, MARGIN.left, titleHeight + 4, width - MARGIN.right);
  const top = MARGIN.top + titleHeight + legend.height;
  const right = width - MARGIN.right - (heat ? COLOR_BAR_WIDTH : 0);
  const height = (chart.height ?? (chart.wide ? 230 : 300)) + titleHeight + legend.height;
  const bottom = height - MARGIN.bottom;
  const extents = (axis: "x" | "y"): ArrayLike<number>[] => chart.layers.flatMap((layer) => extentsOf(layer, axis));
  const hasPoints = chart.layers.some(({ mark }) => mark === "points");
  const frame = {
    x: scaleOf(chart.x, extents("x"), [MARGIN.left, right], { padded: hasPoints && !heat, towardZero: false }),
    y: scaleOf(chart.y, extents("y"), [bottom, top], { padded: !heat, towardZero: !heat }),
  };
  const plot = Plot.plot({
    document: parseHTML("<html></html>").document,
    width,
    height,
    marginLeft: MARGIN.left,
    marginRight: width - right,
    marginTop: top,
    marginBottom: MARGIN.bottom,
    x: { type: chart.x.scale ?? "linear", domain: frame.x.domain },
    y: { type: chart.y.scale ?? "linear", domain: frame.y.domain },
    color: heat && { type: "linear", scheme: "viridis" },
    marks: [
      Plot.frame({ stroke: "#c9ced6" }),
      Plot.axisX({ ...axisOptions(chart.x, frame.x.domain, 90), labelOffset: 36 }),
      Plot.axisY({ ...axisOptions(chart.y, frame.y.domain, 45), labelOffset: MARGIN.left - 4 }),
      ...marksOf(chart, colors, frame),
    ],
  });
  plot.querySelector("style")?.remove();
  const title = titled
    ? `<text x="${MARGIN.left}" y="20" text-anchor="start" font-size="15" font-weight="600">${escapeHtml(chart.title)}</text>`
    : "";
  const bar = heat ? colorBar(plot.scale("color"), heat.label, right + 14, top, bottom) : "";
  const size = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  const style = `color="#1d2430" fill="currentColor" font-family="${FONT}" font-size="12" text-anchor="middle"`;
  const body = `<rect width="100%" height="100%" fill="#fff"/>${plot.innerHTML}${legend.svg}${title}${bar}`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${style} role="img" aria-label="${escapeHtml(chart.title)}">${body}</svg>`;
}
