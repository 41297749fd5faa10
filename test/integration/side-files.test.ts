import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulate } from "../../src/index.js";
import { readJson, readText, scratch, spikefall } from "../support/command.js";

const RING = { sources: [0, 1, 2, 3], targets: [1, 2, 3, 0], probabilities: [1, 0.5, 0.9, 1] };
const configWith = (connections, driveRate, later) => ({
  model: "cascade",
  params: { nE: 3, nI: 1, threshold: 2, connections, driveRate },
  schedule: [{ at: 3, set: { driveRate: later } }],
  duration: 4,
  seed: 1,
});
const IN_MEMORY = configWith(RING, [30, 0, 10], [5, 40, 0]);

/** The config is in a folder below the one in which the commands run. */
function project() {
  const folder = scratch();
  const files = {
    "config.json": JSON.stringify(configWith("edges.csv", "rates", "../later.csv")),
    "edges.csv": "source,target,probability\n3,0,1\n0,1,1\n1,2,0.5\n2,3,0.9\n",
    rates: "rate\n30\n0\n10\n",
    "../later.csv": "5\n40\n0\n",
    "../pair.txt": "0 1 {'weight': 2}\n",
  };
  mkdirSync(join(folder, "in"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, "in", name), text);
  const succeed = (words) => {
    const ended = spikefall(words, folder);
    expect(ended.status, ended.stderr).toBe(0);
    return ended;
  };
  return { folder, succeed };
}

test("a result folder repeats and extends its run, once moved and without the tables that it came from", async () => {
  const { folder, succeed } = project();
  succeed("run in/config.json --duration 2 --out first");
  rmSync(join(folder, "in"), { recursive: true });
  rmSync(join(folder, "later.csv"));
  renameSync(join(folder, "first"), join(folder, "moved"));
  expect(readJson(folder, "moved/summary.json").config).toMatchObject({
    params: { connections: "params.connections.csv", driveRate: "params.driveRate.csv" },
    schedule: [{ set: { driveRate: "schedule.0.driveRate.csv" } }],
  });
  succeed("resume moved --duration 4");
  succeed("run moved/summary.json --out again");
  expect(readJson(folder, "again/summary.json").summary).toEqual((await simulate(IN_MEMORY)).summary);
  expect(readText(folder, "moved/spikes.csv")).toBe(readText(folder, "again/spikes.csv"));
});

test("--force leaves none of the earlier run's tables", () => {
  const { folder, succeed } = project();
  succeed("run in/config.json --out out");
  const { stderr } = succeed("run cascade --set connections=pair.txt --duration 0.1 --out out --force");
  expect(stderr).toMatch(/note: pair.txt: .* Other attributes are not used/);
  expect(readdirSync(join(folder, "out")).filter((name) => /^(params|schedule)/.test(name))).toEqual([
    "params.connections.csv",
  ]);
  expect(readText(folder, "out/params.connections.csv")).toBe("source,target,probability\n0,1,1\n");
});

test("a sweep varies the edge list, and resumes without the tables", async () => {
  const { folder, succeed } = project();
  const { stderr } = succeed("sweep in/config.json --vary connections=pair.txt,in/edges.csv --workers 1 --out out");
  expect(stderr).toMatch(/note: pair.txt: .* Other attributes are not used/);
  const table = readText(folder, "out/sweep.csv");
  const [header, , ring] = table.split("\n").map((line) => line.split(","));
  expect(ring).toContain("in/edges.csv");
  expect(Number(ring[header.indexOf("populations.E.rate")])).toBe(
    (await simulate(IN_MEMORY)).summary.populations.E.rate,
  );
  for (const name of ["in", "pair.txt", "out/sweep-runs", "out/sweep.csv"])
    rmSync(join(folder, name), { recursive: true });
  succeed("resume out");
  expect(readText(folder, "out/sweep.csv")).toBe(table);
});

test.each([
  ["--set nI=0", /in.edges.csv, line 2: the source is 3/],
  ["--set driveRate=absent.csv", /Cannot read absent.csv: there is no such file/],
])("refuses %s with status 2", (flags, message) => {
  const { status, stderr } = spikefall(`run in/config.json ${flags}`, project().folder);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});
