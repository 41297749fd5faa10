// The registry: one line for each model.
export { cascade } from "./cascade/model.js";
export { markov } from "./markov/model.js";
