import { describe, expect, test } from "vitest";
import { ENGINES } from "../../../src/config/types.js";
import { createSimulation, ouPassageTimeMean, simulate } from "../../../src/index.js";
import { expectWithin, SIGMAS } from "../../support/statistics.js";

const record = { spikes: false, voltageDensities: false };

/** The relative error of the mean interval, and how far noise may move it. */
async function bias(params, span, truth, engine) {
  const config = { model: "ou", method: "euler", params, duration: 10 + span, warmup: 10, seed: 1, record };
  const { rate, spikes, isiCv } = (await simulate(config, { engine })).summary.populations.all;
  // Coupled neurons fire together, and count as one.
  const independent = params.coupling === 0 ? spikes : spikes / params.n;
  const ratio = 1 / (rate * truth);
  return { error: ratio - 1, noise: (SIGMAS * ratio * isiCv) / Math.sqrt(independent) };
}

describe.each(ENGINES)("on %s", (engine) => {
  test("the plain bias halves as the step is quartered, and the bridge removes most of it", async () => {
    const span = engine === "wasm" ? 400 : 60;
    const measure = (dt, bridge) => bias({ n: 500, coupling: 0, dt, bridge }, span, ouPassageTimeMean(), engine);
    let coarser = null;
    for (const dt of [0.16, 0.04, 0.01]) {
      const [plain, bridged] = [await measure(dt, false), await measure(dt, true)];
      expect(plain.error).toBeGreaterThan(plain.noise);
      expect(Math.abs(bridged.error)).toBeLessThan(plain.error / 10 + bridged.noise);
      if (coarser) expectWithin(plain.error, coarser.error / 2, plain.noise + coarser.noise / 2, `dt = ${dt}`);
      coarser = plain;
    }
  });

  test("a coarse step with the bridge has the mean interval of its Markov chain", async () => {
    // From the linear equation for the mean number of steps, solved on a grid of 2400 gaps.
    const truth = 1.45095;
    const { error, noise } = await bias(
      { n: 500, coupling: 0, dt: 0.1 },
      engine === "wasm" ? 3000 : 500,
      truth,
      engine,
    );
    expectWithin(error, 0, noise, "relative error");
  });

  test("steps fall on multiples of dt, however the run is cut", async () => {
    const network = await createSimulation(
      { model: "ou", method: "euler", params: { n: 200, dt: 0.1 }, seed: 1 },
      { engine },
    );
    const times = Array.from({ length: 100 }, () => Array.from(network.advance(0.037).spikes.times)).flat();
    expect(times.length).toBeGreaterThan(0);
    expect(times.map((time) => Math.round(time / 0.1) * 0.1)).toEqual(times);
    expect(network.summary().events).toBe(200 * 37);
  });
});

test("at the critical coupling, the bias falls like dt with the bridge and like its root without", async () => {
  // The reference case "critical-last-spike". The runs are long enough for the noise to be below the least bias.
  const truth = 0.3412;
  const fall = async (bridge) => {
    const [coarse, fine] = await Promise.all(
      [0.04, 0.0025].map((dt) => bias({ n: 10, coupling: 0.38, dt, bridge }, 32_000, truth, "wasm")),
    );
    return {
      least: (coarse.error - coarse.noise) / (fine.error + fine.noise),
      most: (coarse.error + coarse.noise) / (fine.error - fine.noise),
    };
  };
  const plain = await fall(false);
  expect(plain.least).toBeGreaterThan(2);
  expect((await fall(true)).least).toBeGreaterThan(plain.most);
});

test.each(["last-spike", "all-spikes"])(
  "a million neurons fire in one volley under %s, in O(n) space",
  async (memory) => {
    const params = { n: 1e6, coupling: 1e-5, initialOffset: 2.5, memory, dt: 0.01 };
    const { cascades } = await simulate({ model: "ou", method: "euler", params, duration: 0.06, seed: 1, record });
    expect(Math.max(...cascades.sizes)).toBeGreaterThan(0.9e6);
  },
);
