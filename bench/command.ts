// Measures the built command in a process of its own.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Config, Result } from "../src/index.js";

export const scratch: string = mkdtempSync(join(tmpdir(), "spikefall-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

const REPORT_MEMORY = `import { writeSync } from "node:fs"; import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));`;

export interface Measured {
  stdout: string;
  seconds: number;
  /** The peak of resident memory. */
  megabytes: number;
}

export function measureCommand(words: readonly string[]): Measured {
  const hook = `data:text/javascript,${encodeURIComponent(REPORT_MEMORY)}`;
  const began = performance.now();
  const { status, stdout, stderr, output } = spawnSync(process.execPath, ["--import", hook, "dist/bin.js", ...words], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  if (status !== 0) throw new Error(`spikefall ${words.join(" ")} failed:\n${stderr}`);
  return { stdout, seconds: (performance.now() - began) / 1000, megabytes: (1024 * Number(output[3])) / 1e6 };
}

export function configFile(config: Config): string {
  const path = join(scratch, "config.json");
  writeFileSync(path, JSON.stringify({ seed: 1, ...config }));
  return path;
}

export type MeasuredRun = Measured & Pick<Result, "config" | "summary" | "timing">;

export function measureRun(config: Config, ...words: string[]): MeasuredRun {
  const measured = measureCommand(["run", configFile(config), "--json", "--quiet", ...words]);
  return { ...measured, ...JSON.parse(measured.stdout) };
}

/** The least of each measure, taken in turns so that a slow spell of the machine hits all alike. */
export function leastInTurns(rounds: number, measures: readonly (() => number)[]): number[] {
  const least = measures.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [at, measure] of measures.entries()) least[at] = Math.min(least[at], measure());
  }
  return least;
}
