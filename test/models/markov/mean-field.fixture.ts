export { change, randomConfig, small } from "./exact.fixture.js";

export const compared = ["populations.E.rate", "populations.I.rate"];

export const rtol = 1e-9;
