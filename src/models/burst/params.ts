import { invalid } from "../../config/errors.js";
import { choice, flag, number, type Values, variant } from "../../config/fields.js";
import { neuronChoice } from "../../config/record.js";

/** So that ten jumps of 0.1 fire. */
export const THRESHOLD: number = 1 - 1e-9;
/** One more spike of one neuron in one cascade is an error. */
export const MAX_LEVEL = 64;
/** So that a cascade's size fits 32 bits. */
const MAX_NEURONS = 5e7;

export const SHUTOFFS = ["failure", "depression", "random-depression", "refractory"] as const;

const voltage = { min: 0, max: 1 };

export const params = {
  n: number({ default: 100, integer: true, min: 2, max: MAX_NEURONS, meaning: "Number of neurons." }),
  coupling: number({ default: 5, min: 0, max: 1e30, live: true, meaning: "A spike's full jump is coupling / n." }),
  shutoff: choice(SHUTOFFS, {
    default: "failure",
    live: true,
    meaning: "How a neuron that has fired in a cascade feels the spikes that follow.",
  }),
  drive: variant(
    {
      constant: { current: number({ default: 1.1, meaning: "The voltage that the neurons tend to. They fire at 1." }) },
      poisson: {
        rate: number({ default: 600, above: 0, meaning: "Arrivals at each neuron per membrane time constant." }),
        jump: number({ default: 0.002, above: 0, meaning: "What an arrival adds to the voltage." }),
      },
    },
    { default: "constant", live: true, meaning: "Input from outside the network." },
  ),
  initial: variant(
    {
      uniform: {},
      gaussian: {
        mean: number({ ...voltage, default: 0.5, meaning: "Mean before the cut to [0, 1). It is below 1." }),
        sd: number({ ...voltage, default: 0.1, meaning: "Standard deviation before that cut." }),
      },
      constant: { value: number({ ...voltage, default: 0, meaning: "Voltage of every neuron." }) },
      "two-groups": {
        count: number({ default: 50, integer: true, min: 0, max: MAX_NEURONS, meaning: "Size of the first group." }),
        value: number({ ...voltage, default: 0.5, meaning: "Voltage of the first group. The rest start at 0." }),
      },
    },
    { default: "uniform", meaning: "Voltages at time 0." },
  ),
  redraw: flag({ default: false, live: true, meaning: "Whether to draw the voltages afresh after every burst." }),
  maxBursts: number({
    default: 0,
    integer: true,
    min: 0,
    meaning: "End the run at this burst, counted from time 0, if that comes before the duration. 0 sets no limit.",
  }),
};

export const record = {
  cascades: flag({ default: true, meaning: "Whether to keep each cascade's time and size." }),
  burstVoltages: neuronChoice(100, "Whose voltages to keep just after each burst."),
};

export type BurstParams = Values<typeof params>;
export type BurstRecord = Values<typeof record>;

export function check({ n, initial, redraw }: BurstParams): void {
  if (initial.kind === "uniform") return;
  if (initial.kind === "two-groups" && initial.count > n) {
    throw invalid("params.initial.count", initial.count, `at most n, which is ${n}`);
  }
  const [field, value] = initial.kind === "gaussian" ? ["mean", initial.mean] : ["value", initial.value];
  if (field === "mean" && value >= 1) throw invalid("params.initial.mean", value, "at least 0 and below 1");
  if (redraw && value >= THRESHOLD) {
    const allowed = "below the threshold, 1 - 1e-9, when redraw is true: bursts would repeat with no time between them";
    throw invalid(`params.initial.${field}`, value, allowed);
  }
}
