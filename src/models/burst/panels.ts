import type { ResolvedOf } from "../../config/types.js";
import type { ResultOf } from "../../engine/result.js";
import type { Chart, Series } from "../../plot/chart.js";
import {
  firstIndexFrom,
  rasterPanel,
  ratePanel,
  sizeDistributionPanel,
  sizesOverTimePanel,
  voltagePanels,
} from "../../plot/panels.js";
import { chosenNeurons } from "../../record/spikes.js";
import type { BurstRecordings, BurstStats } from "./observer.js";
import type { BurstParams, BurstRecord } from "./params.js";

export type BurstResult = ResultOf<ResolvedOf<string, string, BurstParams, BurstRecord>, BurstStats, BurstRecordings>;

/** Higher levels share the last colour. */
const LEVEL_COLOURS = 7;
const RASTER_BURSTS = 40;
const MOST_BINS = 250;

/** The last bursts, coloured by level. A neuron's later spikes in a cascade cover its earlier ones. */
export function levelRaster(result: BurstResult): Chart[] {
  const { levels } = result.spikes;
  const highest = levels.reduce((most, level) => Math.max(most, level), 1);
  const names = Array.from({ length: Math.min(highest, LEVEL_COLOURS) }, (_, at) => `Level ${at + 1}`);
  if (highest > LEVEL_COLOURS) names[LEVEL_COLOURS - 1] += " or more";
  return rasterPanel(result, {
    window: [result.bursts.times.at(-RASTER_BURSTS) ?? result.start, result.end],
    groups: { names, of: (index) => Math.min(levels[index], LEVEL_COLOURS) - 1 },
  }).map((chart) => ({ ...chart, caption: `${chart.caption} A neuron's level counts its spikes in one cascade.` }));
}

/** Of area 1. If the voltages are multiples of `spacing`, each bin holds equally many multiples. */
export function voltageHistogram(voltages: Float64Array, spacing: number): Series {
  const isLattice = spacing > 1e-9 && spacing < 0.5;
  const width = isLattice ? spacing * Math.ceil(1 / (MOST_BINS * spacing)) : 0.01;
  const shift = isLattice ? spacing / 2 : 0;
  const y = new Float64Array(Math.ceil((1 + shift) / width));
  for (const voltage of voltages) y[Math.min(Math.floor((voltage + shift) / width), y.length - 1)]++;
  return {
    mark: "bars",
    x: y.map((_, bin) => (bin + 0.5) * width - shift),
    y: y.map((count) => count / (voltages.length * width)),
  };
}

function burstVoltagePanel({ config, populations, bursts }: BurstResult): Chart[] {
  const { n, coupling, shutoff } = config.params;
  const neurons = chosenNeurons(config.record.burstVoltages, populations).length;
  const voltages = bursts.voltages.subarray(neurons * firstIndexFrom(bursts.times, config.warmup));
  if (voltages.length === 0) return [];
  const keepsLattice = config.schedule.every(({ set }) => set.coupling === undefined && set.shutoff === undefined);
  const count = (value: number): string => value.toLocaleString("en");
  const chart: Chart = {
    title: "Voltages just after a burst",
    caption: `${count(neurons)} of ${count(n)} neurons, pooled over ${count(Math.floor(voltages.length / neurons))} bursts.`,
    x: { label: "Voltage", domain: [0, 1] },
    y: { label: "Density" },
    layers: [voltageHistogram(voltages, shutoff === "failure" && keepsLattice ? coupling / n : 0)],
  };
  return [chart];
}

export function panels(result: BurstResult): Chart[] {
  const { cascades } = result;
  return [
    ...levelRaster(result),
    ratePanel(result),
    ...(result.config.record.cascades ? [sizesOverTimePanel(result, cascades)] : []),
    ...burstVoltagePanel(result),
    ...(result.config.record.cascades ? [sizeDistributionPanel(result, cascades)] : []),
    ...voltagePanels(result, "Voltage"),
  ];
}
