// Closed forms, one line for each model.

export { cascadeAsynchronousRate, cascadeCriticalCoupling } from "./models/cascade/theory.js";
export { chainStationary } from "./models/chain/theory.js";
export { markovUncoupledCv, markovUncoupledRate } from "./models/markov/theory.js";
export {
  ouMeanJump,
  ouPassageTimeDensity,
  ouPassageTimeMean,
  ouPassageTimeSurvival,
  ouSynchronousLimit,
} from "./models/ou/theory.js";
