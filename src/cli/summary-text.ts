import type { EngineName, ResolvedOf } from "../config/types.js";
import type { Activity, SummaryOf, Timing } from "../engine/result.js";
import { populationsOf } from "../engine/slice.js";
import { alignColumns, formatNumber } from "../text/format.js";
import { summaryTables } from "../text/summary-tables.js";

const BARS = "▁▂▃▄▅▆▇█";
const COLUMNS = 60;

/** Gathers a run's activity into a line of bars, in flat memory. */
export class Sparklines {
  private readonly sums = new Map<string, Float64Array>();
  private readonly counts = new Float64Array(COLUMNS);

  constructor(
    private readonly from: number,
    private readonly to: number,
  ) {}

  add({ start, binWidth, rates }: Activity): void {
    const columnOf = (bin: number): number =>
      Math.min(
        Math.max(Math.floor((COLUMNS * (start + (bin + 0.5) * binWidth - this.from)) / (this.to - this.from)), 0),
        COLUMNS - 1,
      );
    for (const [index, [name, values]] of Object.entries(rates).entries()) {
      const sums = this.sums.get(name) ?? new Float64Array(COLUMNS);
      this.sums.set(name, sums);
      for (let bin = 0; bin < values.length; bin++) {
        sums[columnOf(bin)] += values[bin];
        if (index === 0) this.counts[columnOf(bin)]++;
      }
    }
  }

  /** The bars, from 0 to the highest, and that rate. */
  row(name: string): string[] {
    const rates = Array.from(this.sums.get(name) ?? [], (sum, column) => sum / this.counts[column]).filter(
      Number.isFinite,
    );
    const top = Math.max(0, ...rates);
    const bars = rates.map((rate) => BARS[top > 0 ? Math.round((Math.max(rate, 0) / top) * (BARS.length - 1)) : 0]);
    return [name, bars.join(""), `0 to ${formatNumber(top)} Hz`];
  }
}

export interface Outcome {
  config: ResolvedOf;
  engine: EngineName;
  summary: SummaryOf;
  timing: Timing;
}

export function summaryText({ config, engine, summary, timing }: Outcome, sparklines: Sparklines): string {
  const populations = populationsOf(config).filter(({ size }) => size > 0);
  const tables = summaryTables(summary, populations);
  const speed =
    timing.simulateSeconds > 0
      ? `, ${formatNumber(Number((summary.events / timing.simulateSeconds / 1e6).toPrecision(3)))} million a second`
      : "";
  const parts = [
    `${config.model}, method ${config.method}, engine ${engine}, seed ${config.seed}`,
    `Activity\n${alignColumns(
      populations.map(({ name }) => sparklines.row(name)),
      "  ",
    )}`,
    `Statistics from ${config.warmup} s to ${formatNumber(summary.time)} s\n${alignColumns(tables.populations, "  ")}`,
    alignColumns(tables.others, "  "),
    `${formatNumber(summary.events)} events in ${formatNumber(Number(timing.simulateSeconds.toPrecision(3)))} s${speed}`,
  ];
  return parts.filter((part) => part !== "").join("\n\n");
}
