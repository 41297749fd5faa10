import { execFileSync, spawn } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import { simulate } from "../../src/index.js";
import { packed } from "./support/packed.js";
import { host, inkOf, useBrowser } from "./support/pages.js";

const open = useBrowser();
const { project, root } = packed();
const VITE = resolve("node_modules/vite/bin/vite.js");

function copyExample(name) {
  const folder = join(project, name);
  cpSync("examples/vite", folder, { recursive: true, filter: (path) => !/node_modules|dist/.test(path) });
  return folder;
}

async function built(folder) {
  execFileSync(process.execPath, [VITE, "build"], { cwd: folder, stdio: "pipe" });
  return host(join(folder, "dist"));
}

function developed(folder) {
  const server = spawn(process.execPath, [VITE, "--host", "127.0.0.1"], { cwd: folder });
  onTestFinished(() => void server.kill());
  return new Promise((found, failed) => {
    server.stdout.on("data", (text) => {
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(stripVTControlCharacters(String(text)));
      if (address) found(address[0]);
    });
    server.on("exit", (status) => failed(new Error(`vite ended with status ${status}`)));
  });
}

test("the script-tag example draws a raster that goes on filling, straight from the disk", async () => {
  const copy = join(project, "script-tag");
  cpSync(join(root, "dist/spikefall.min.js"), join(copy, "dist/spikefall.min.js"));
  cpSync("examples/script-tag", join(copy, "examples/script-tag"), { recursive: true });
  const page = await open(pathToFileURL(join(copy, "examples/script-tag/index.html")).href);
  await page.getByLabel("Coupling").fill("0.011");
  await expect.poll(() => inkOf(page.locator("canvas")), { timeout: 60_000 }).toBeGreaterThan(2000);
});

describe.each([
  ["built", built],
  ["developed", developed],
])("a Vite app with no settings, %s", (name, start) => {
  test("runs the example on the page and in a worker, and stops it", async () => {
    const page = await open(await start(copyExample(`${name}-example`)));
    await page.waitForFunction(() => document.querySelector("progress").value > 0);
    await page.getByRole("button", { name: "Stop" }).click();
    await page.locator("button:disabled").waitFor();
    const { summary } = await simulate({ model: "cascade", params: { pEtoE: 0.009 }, duration: 10, seed: 1 });
    expect(await page.textContent("#small")).toBe(`${summary.populations.E.rate.toFixed(3)} Hz over 10.0 s`);
    expect(await page.textContent("#large")).toMatch(/^\d+\.\d+ Hz over 1?\d\.\d s$/);
  });

  test("imports the package in a worker of its own", async () => {
    const folder = copyExample(`${name}-own-worker`);
    const config = { model: "cascade", duration: 1, seed: 3 };
    writeFileSync(
      join(folder, "own.ts"),
      `import { simulate } from "spikefall";
       simulate(${JSON.stringify(config)}).then(({ summary }) => postMessage(summary));`,
    );
    writeFileSync(
      join(folder, "main.ts"),
      `new Worker(new URL("./own.ts", import.meta.url), { type: "module" }).onmessage = ({ data }) => { window.summary = data; };`,
    );
    const page = await open(await start(folder));
    const summary = await page.waitForFunction(() => window.summary);
    expect(await summary.jsonValue()).toEqual((await simulate(config)).summary);
  });
});
