import { invalid } from "../../config/errors.js";
import { choice, flag, number, type Values } from "../../config/fields.js";
import { MAX_NEURONS } from "../../config/limits.js";
import { tidy } from "../../config/units.js";

export const params = {
  n: number({ default: 500, integer: true, min: 1, max: MAX_NEURONS, meaning: "Neurons in each layer, L0 too." }),
  layers: number({ default: 10, integer: true, min: 1, max: 1000, meaning: "Layers after the input layer L0." }),
  leak: number({ default: 0.5, min: 0, live: true, meaning: "Constant downward drift of the voltage, per second." }),
  noise: number({
    default: 0.54,
    min: 0,
    live: true,
    meaning: "Strength of each neuron's private white noise, per square root of a second.",
  }),
  jExc: number({ default: 2, min: 0, live: true, meaning: "Sum of the excitatory weights onto one neuron." }),
  jInh: number({
    default: -0.96,
    max: 0,
    live: true,
    meaning: "Sum of the inhibitory weights onto one neuron, with its sign.",
  }),
  fractionExc: number({ default: 0.1, min: 0, max: 1, meaning: "Share of the layer before that excites a neuron." }),
  fractionInh: number({ default: 0.048, min: 0, max: 1, meaning: "Share of the layer before that inhibits a neuron." }),
  inputRate: number({ default: 15, min: 0, unit: "Hz", live: true, meaning: "Rate of each Poisson neuron of L0." }),
  threshold: number({ default: 1, meaning: "Voltage at which a neuron fires." }),
  reset: number({ default: 0, meaning: "Voltage after a spike." }),
  floor: number({ default: 0, meaning: "Lowest voltage, which reflects." }),
  dt: number({
    default: 1e-5,
    defaultByMethod: { "fokker-planck": 1e-4, modes: 1e-4 },
    above: 0,
    unit: "s",
    meaning: "Time step of euler and of the mean fields.",
  }),
  bins: number({ default: 500, integer: true, min: 2, max: 100_000, meaning: "Voltage grid of fokker-planck." }),
  modes: number({ default: 6, integer: true, min: 2, max: 64, meaning: "Decaying modes of modes, an even number." }),
  finiteSize: flag({
    default: false,
    live: true,
    meaning: "Whether the mean fields add the counting noise of n neurons.",
  }),
  countNoise: choice(["poisson", "gaussian"], { default: "poisson", live: true, meaning: "Law of that noise." }),
  rescaleNoise: flag({
    default: true,
    live: true,
    meaning: "Whether the mean fields scale a layer's input variance by the squared ISI CV of the layer before.",
  }),
};

export const record = {};

export type ChainParams = Values<typeof params>;
export type ChainRecord = Values<typeof record>;

/** How many excitatory and inhibitory sources each neuron has. */
export function inDegrees({ n, fractionExc, fractionInh }: ChainParams): { exc: number; inh: number } {
  return { exc: Math.round(tidy(fractionExc * n)), inh: Math.round(tidy(fractionInh * n)) };
}

/** What one spike adds to a target's voltage. */
export function kickSizes(chain: ChainParams): { exc: number; inh: number } {
  const { exc, inh } = inDegrees(chain);
  return { exc: exc > 0 ? chain.jExc / exc : 0, inh: inh > 0 ? chain.jInh / inh : 0 };
}

/** The least gap from reset to threshold, as a share of the voltages' size. Rounding would swamp a smaller one. */
const LEAST_GAP = 1e-9;

/** The rules across fields. */
export function check(chain: ChainParams): void {
  const { n, threshold, reset, floor } = chain;
  if (reset < floor) throw invalid("params.reset", reset, `at least the floor, ${floor}`);
  if (threshold <= reset) throw invalid("params.threshold", threshold, `above the reset, ${reset}`);
  const gap = LEAST_GAP * Math.max(Math.abs(threshold), Math.abs(floor), 1e-3);
  if (threshold - reset < gap) {
    throw invalid("params.threshold", threshold, `at least ${tidy(gap)} above the reset, ${reset}`);
  }
  if (chain.modes % 2 !== 0) throw invalid("params.modes", chain.modes, "an even number");
  const { exc, inh } = inDegrees(chain);
  if (exc + inh > n) {
    const allowed = `small enough that a neuron's ${exc} excitatory and ${inh} inhibitory sources fit in a layer of ${n}`;
    throw invalid("params.fractionInh", chain.fractionInh, allowed);
  }
  for (const [kind, sources] of [["Exc", exc] as const, ["Inh", inh] as const]) {
    if (sources > 0 || chain[`j${kind}`] === 0) continue;
    const allowed = `at least ${tidy(0.5 / n)}, which gives one source in a layer of ${n}, unless j${kind} is 0`;
    throw invalid(`params.fraction${kind}`, chain[`fraction${kind}`], allowed);
  }
}

/** L0 is the Poisson input. */
export function populations({ n, layers }: ChainParams): { name: string; size: number }[] {
  return Array.from({ length: layers + 1 }, (_, layer) => ({ name: `L${layer}`, size: n }));
}
