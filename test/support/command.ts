import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";

export const BIN = resolve("dist/bin.js");

/** An empty folder that lasts for one test. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "spikefall-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs the built command. `words` is a list, or a text with no spaces inside a word. */
export function spikefall(words, cwd, env = {}) {
  const list = typeof words === "string" ? words.split(" ") : words;
  return spawnSync(process.execPath, [BIN, ...list], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, ...env },
    maxBuffer: 2 ** 28,
  });
}

export function startSpikefall(words, cwd) {
  const child = spawn(process.execPath, [BIN, ...(typeof words === "string" ? words.split(" ") : words)], { cwd });
  let stderr = "";
  child.stderr.on("data", (text) => {
    stderr += text;
  });
  child.stdout.resume();
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, ended: once(child, "close").then(([status, signal]) => ({ status, signal, stderr })) };
}

export async function until(condition) {
  while (!condition()) await sleep(5);
}

export const readJson = (...parts) => JSON.parse(readFileSync(join(...parts), "utf8"));
export const readText = (...parts) => readFileSync(join(...parts), "utf8");

/** Every file's content, by its path in the folder. */
export function contentsOf(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(folder, name)).toString("latin1")]));
}
