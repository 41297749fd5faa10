import { between, logBetween, oneOf } from "../../support/runs.js";

export const small = {
  params: { n: 24, coupling: 1.4, drive: { kind: "poisson", rate: 12, jump: 0.1 } },
  duration: 30,
  warmup: 2,
  record: { burstVoltages: [1, 5, 23] },
};

export const change = { coupling: 4, drive: { kind: "constant", current: 1.3 } };

export const compared = [
  "populations.E.rate",
  "populations.E.isiCv",
  "cascades.rate",
  "cascades.meanSize",
  "bursts.rate",
  "bursts.meanVoltageAfter",
  "bursts.sdVoltageAfter",
  "bursts.pairCorrelation",
];

export function randomConfig(random) {
  const n = 2 + random.below(60);
  const rate = logBetween(random, 3, 40);
  const params = {
    n,
    coupling: oneOf(random, [between(random, 0, 1.5), logBetween(random, 1, 30), logBetween(random, 1, 2000)]),
    shutoff: oneOf(random, ["failure", "failure", "depression", "random-depression", "refractory"]),
    drive: oneOf(random, [
      { kind: "constant", current: between(random, 1.05, 2) },
      { kind: "poisson", rate, jump: between(random, 0.9, 1.6) / rate },
    ]),
    initial: oneOf(random, [
      { kind: "uniform" },
      { kind: "gaussian", mean: random.uniform(), sd: random.uniform() },
      { kind: "constant", value: random.uniform() },
      { kind: "two-groups", count: random.below(n + 1), value: random.uniform() },
    ]),
    redraw: random.chance(0.3),
  };
  return { params, duration: 25, warmup: oneOf(random, [0, 3]) };
}
