import { describe, test } from "vitest";
import { ENGINES } from "../../../src/config/types.js";
import { simulate } from "../../../src/index.js";
import { meanExp, over, scale, times } from "../../../src/models/chain/mean-field/complex.js";
import { eigenmodes } from "../../../src/models/chain/mean-field/eigenmodes.js";
import { expectMean } from "../../support/statistics.js";

// Brownian neurons, with D = 32, a rate of 64 Hz and CV^2 = 2/3.
const params = { layers: 1, n: 5000, jExc: 0, jInh: 0, leak: 0, noise: 8, bins: 32, dt: 0.0002, finiteSize: true };
const WINDOW = 0.05;

/** A stray spike restarts a neuron, which changes its later count by (CV^2 - 1) / 2, or by what the modes keep of that. */
const laterSpikes = {
  "fokker-planck": (2 / 3 - 1) / 2,
  modes: eigenmodes(0.005, 6)
    .slice(1)
    .reduce((sum, { f, s }) => sum - times(over(f, s), meanExp(scale(s, 32 * params.dt))).re, 0),
};

describe.each(ENGINES)("the chain's finite-size noise on %s", (engine) => {
  test.each(["fokker-planck", "modes"])(
    "goes back in at the reset of %s, and lowers the Fano factor",
    async (method) => {
      const config = { model: "chain", method, params, duration: 150, seed: 1, record: { binWidth: WINDOW } };
      const { L1 } = (await simulate(config, { engine })).activity.rates;
      const fano = L1.map((rate) => ((rate - 64) ** 2 * params.n * WINDOW) / 64);
      expectMean(fano, (1 + laterSpikes[method]) ** 2);
    },
  );
});
