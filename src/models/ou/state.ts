/** The model state, by neuron. A last spike of 0 stands for none. */
export type OuState = {
  lastSpikes: Float64Array;
  thresholds: Float64Array;
  /** Threshold minus potential. The sampler "time-to-fire" has `timesToFire` instead. */
  gaps?: Float64Array;
  timesToFire?: Float64Array;
};

export type StateName = "gaps" | "timesToFire";
