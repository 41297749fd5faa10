// Closed forms, one line for each model.
export { chainStationary } from "./models/chain/theory.js";
