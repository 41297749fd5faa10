/** Why `runUntil` returned. src/engine/solver.ts has the same numbers. */
export enum Stop {
  Reached = 0,
  /** The call's share of work is done, and the state is whole. The host calls again. */
  Paused = 1,
  /** The model's own stopping rule ended the run. */
  Finished = 2,
  /** This and the numbers above it are failures, to which each model gives its own meaning. */
  Failed = 3,
}
