import { describe, expect, test } from "vitest";
import { ENGINES } from "../../../src/config/types.js";
import { createSimulation, simulate } from "../../../src/index.js";
import { seededRandom } from "../../support/runs.js";
import { expectClose, fromOneState } from "../burst/handover.js";
import { randomConfig } from "./euler.fixture.js";

const model = "adaptation";

test.each([1, 2, 3, 4, 5, 6, 7, 8])("both engines give the same spikes from one state, draw %d", async (draw) => {
  const random = seededRandom(`one state ${draw}`);
  const { params } = randomConfig(random);
  const { n: _n, dt: _dt, eventGap: _gap, ...set } = randomConfig(random).params;
  const [wasm, reference] = await fromOneState({ model, params, duration: 30, schedule: [{ at: 13, set }] });
  expect(wasm.spikes.times.length).toBeGreaterThan(0);
  expect(wasm.spikes).toEqual(reference.spikes);
  expectClose(wasm.voltages, reference.voltages, 1e-10);
});

test("the response to one spike tends to its closed form at first order", async () => {
  // What a current e^(-t / tau) / tau adds to a voltage by t = 1.
  const response = (tau) => (Math.exp(-1 / tau) - Math.exp(-1)) / (tau - 1);
  const exact = [-response(10), (0.45 * (0.3 * response(0.3) - 0.1 * response(0.1))) / 0.2];
  const errors = [];
  for (const dt of [0.004, 0.002, 0.001]) {
    const config = { model, params: { n: 2, current: 0, dt }, duration: 1 + dt };
    const results = await fromOneState(config, ({ solver }) => solver.state.voltages.set([2, 0]));
    errors.push(results.flatMap(({ voltages }) => exact.map((voltage, neuron) => voltages[neuron] - voltage)));
  }
  for (const step of [1, 2]) {
    expectClose(
      errors[step].map((error, at) => errors[step - 1][at] / error),
      [2, 2, 2, 2],
      0.02,
    );
  }
});

test("steps count past 2^32", async () => {
  const start = 2 ** 33 * 0.002;
  const config = { model, params: { n: 3 }, duration: 10 };
  const [early] = await fromOneState(config);
  const late = await fromOneState({ ...config, duration: start + 10 }, (saved) => {
    saved.solver.time = start;
    saved.position.clock = start;
  });
  for (const { spikes } of late) {
    expectClose(
      spikes.times.map((time) => time - start),
      early.spikes.times,
      1e-8,
    );
  }
});

describe.each(ENGINES)("%s", (engine) => {
  const run = (params, rest = {}) => simulate({ model, params, duration: 40, seed: 1, ...rest }, { engine });
  const lone = { n: 2, coupling: 0, adaptationStrength: 0, dt: 0.01 };
  /** The steps from reset to threshold. */
  const period = Math.ceil(Math.log(1 / 11) / Math.log(0.99));

  test("firing that never pauses has the period of Euler's steps, and no cascades", async () => {
    const { summary } = await run({ ...lone, eventGap: 3 });
    expect(summary.populations.E.isiMean).toBeCloseTo(period * 0.01, 12);
    expect(summary.cascades).toEqual({ rate: 0, meanSize: null });
    expect(summary.bursts).toEqual({ rate: 0, meanSize: null, meanLength: null });
  });

  test("counts the cascades that start after the warm-up and close before the end", async () => {
    const { spikes, cascades, bursts, summary } = await run(
      { n: 8, dt: 0.01, eventGap: 0.5 },
      { duration: 90, warmup: 10 },
    );
    const groups = [];
    for (const [index, time] of spikes.times.entries()) {
      if (index === 0 || time - spikes.times[index - 1] > 0.495) groups.push({ start: time, neurons: [] });
      Object.assign(groups.at(-1), { end: time }).neurons.push(spikes.neurons[index]);
    }
    const closed = groups.filter(({ end }) => end < 89.505);
    expect(Array.from(cascades.times)).toEqual(closed.map(({ start }) => start));
    expect(Array.from(cascades.sizes)).toEqual(closed.map(({ neurons }) => neurons.length));
    const whole = closed.filter(({ neurons }) => new Set(neurons).size === 8);
    expect(Array.from(bursts.lengths)).toEqual(whole.map(({ start, end }) => end - start));
    expect(summary.bursts.rate).toBe(whole.filter(({ start }) => start >= 10).length / 80);
    expect(summary.bursts.rate).toBeGreaterThan(0);
  });

  test("comes to rest in silence", async () => {
    const params = { n: 5, dt: 0.09, tauAdaptation: 0.5 };
    const schedule = [{ at: 10, set: { current: 0 } }];
    const network = await createSimulation({ model, params, schedule, seed: 1 }, { engine });
    expect(network.advance(20).spikes.times.length).toBeGreaterThan(0);
    expect(network.advance(2000).spikes.times.length).toBe(0);
    expectClose(network.voltages("E"), [0, 0, 0, 0, 0], 1e-300);
  });

  test("runaway excitation fires every neuron at every step, and stays finite", async () => {
    const { summary } = await run({ n: 5, coupling: 1e12, dt: 0.01 }, { warmup: 9.995, duration: 20 });
    expect(summary.populations.E.spikes).toBe(5 * 1001);
  });
});

test("a silence of just eventGap closes a cascade, whatever the rounding", async () => {
  const params = { n: 2, coupling: 0, adaptationStrength: 0, dt: 0.01 };
  const level = ({ solver }) => solver.state.voltages.fill(0);
  const [exact] = await fromOneState({ model, params: { ...params, eventGap: 2.39 }, duration: 239 }, level);
  expect(Array.from(exact.bursts.sizes)).toEqual(Array(99).fill(2));
  const [longer] = await fromOneState({ model, params: { ...params, eventGap: 2.391 }, duration: 239 }, level);
  expect(longer.cascades.sizes.length).toBe(0);
});

test.each([
  [{ n: 1 }, "params.n"],
  [{ tauRise: 0.3 }, "params.tauRise"],
  [{ dt: 0.1 }, "params.dt"],
  [{ tauMembrane: 0.002 }, "params.dt"],
  [{ tauAdaptation: 0 }, "params.tauAdaptation"],
  [{ eventGap: 0 }, "params.eventGap"],
  [{ dt: 1e-12 }, "params.dt"],
  [{ adaptationSource: "other" }, "params.adaptationSource"],
])("refuses %j", (params, field) =>
  expect(simulate({ model, params })).rejects.toMatchObject({ code: "invalid-config", field }),
);
