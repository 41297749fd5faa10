import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { publint } from "publint";
import { expect, test } from "vitest";
import { simulate } from "../../src/index.js";
import { readJson, scratch } from "../support/command.js";
import { packed } from "./support/packed.js";

const call = (program, words, cwd) => execFileSync(program, words, { cwd, encoding: "utf8", stdio: "pipe" });

const CONFIG = { model: "cascade", duration: 3, seed: 4 };
const PROGRAM = `
  import { simulate } from "spikefall";
  import { report } from "spikefall/plot";
  import { sweep } from "spikefall/node";
  const config = ${JSON.stringify(CONFIG)};
  const result = await simulate(config);
  const { done } = await sweep(config, { seeds: 3, out: "swept", force: true });
  console.log(JSON.stringify({ summary: result.summary, hasChart: report(result).includes("<svg"), done }));
`;

async function expectWorksIn(project) {
  const { summary } = await simulate(CONFIG);
  writeFileSync(join(project, "program.mjs"), PROGRAM);
  expect(JSON.parse(call(process.execPath, ["program.mjs"], project))).toEqual({ summary, hasChart: true, done: 3 });
  writeFileSync(join(project, "config.json"), JSON.stringify(CONFIG));
  const bin = join(project, "node_modules", ".bin", "spikefall");
  call(bin, ["run", "config.json", "--out", "ran", "--force", "--format", "csv,npz,sonata,gdf"], project);
  expect(readJson(project, "ran", "summary.json").summary).toEqual(summary);
}

/** The tracked files as they stand, in a repository of their own. */
function freshClone() {
  const clone = join(scratch(), "spikefall");
  const tracked = call("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]).split("\0");
  for (const path of tracked.filter((name) => existsSync(name))) cpSync(path, join(clone, path));
  const git = (...words) => call("git", ["-c", "user.name=test", "-c", "user.email=test@example.org", ...words], clone);
  git("init");
  git("add", ".");
  git("commit", "--message", "All files");
  return clone;
}

test("the packed package works where it is installed", () => expectWorksIn(packed().project));

test("the packed package has nothing that publint objects to", async () => {
  const tarball = new Uint8Array(readFileSync(packed().tarball)).buffer;
  expect((await publint({ pack: { tarball }, level: "warning" })).messages).toEqual([]);
});

test("its types resolve in a user's strict project", () => {
  const { project } = packed();
  const source = `
    import { simulate } from "spikefall";
    import { report } from "spikefall/plot";
    import { sweep } from "spikefall/node";
    const result = await simulate({ model: "cascade", params: { nE: 10 } });
    export const found: [number | null, string, unknown] = [result.summary.cascades.meanSize, report(result), sweep];
    // @ts-expect-error
    await simulate({ model: "cascade", params: { ne: 10 } });
  `;
  writeFileSync(join(project, "typed.ts"), source);
  const options = "--noEmit --strict --module nodenext --target es2022 typed.ts".split(" ");
  expect(call(resolve("node_modules/.bin/tsc"), options, project)).toBe("");
});

test("it builds itself when installed from a git URL", async () => {
  const project = join(scratch(), "project");
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), "{}");
  call("npm", ["install", `git+${pathToFileURL(freshClone())}`, "--prefer-offline", "--no-audit"], project);
  await expectWorksIn(project);
});

test("npm install and npm start, twice, give a report in a folder that git ignores", () => {
  const clone = freshClone();
  call("npm", ["install", "--prefer-offline", "--no-audit"], clone);
  for (let time = 0; time < 2; time++) expect(call("npm", ["start"], clone)).toContain("report.html");
  expect(readJson(clone, "results", "start", "summary.json").status).toBe("complete");
  expect(call("git", ["status", "--porcelain"], clone)).toBe("");
});
