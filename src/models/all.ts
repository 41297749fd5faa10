// The registry: one line for each model.
export { cascade } from "./cascade/model.js";
