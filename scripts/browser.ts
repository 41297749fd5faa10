import { readFile } from "node:fs/promises";
import { type BuildOptions, build, type Plugin } from "esbuild";

/** Only `spikefall/plot` draws a model's panels, and it is in none of these builds. */
const withoutPanels: Plugin = {
  name: "without-panels",
  setup(builder): void {
    builder.onLoad({ filter: /src[\\/]models[\\/][^\\/]+[\\/]panels\.ts$/ }, async ({ path }) => {
      const names = (await readFile(path, "utf8")).matchAll(/^export (?:function|const) (\w+)/gm);
      return { contents: Array.from(names, ([, name]) => `export const ${name} = undefined;`).join("\n") };
    });
  },
};

const selfContained: BuildOptions = {
  bundle: true,
  minify: true,
  platform: "browser",
  target: "es2022",
  plugins: [withoutPanels],
};

/** See src/browser/own-script.ts. */
const ownWorker: BuildOptions = {
  ...selfContained,
  format: "iife",
  banner: { js: "(function ownScript(){" },
  footer: { js: "})();" },
};

export async function buildForBrowsers(): Promise<void> {
  await Promise.all([
    build({ ...ownWorker, entryPoints: ["src/browser/script-main.ts"], outfile: "dist/spikefall.min.js" }),
    // It imports nothing, since a bundler's development server hands out a dependency's worker as it is.
    build({
      ...selfContained,
      format: "esm",
      entryPoints: ["src/browser/worker-main.ts"],
      outfile: "dist/browser-worker.js",
    }),
    build({ ...ownWorker, entryPoints: ["src/playground/main.ts"], outfile: "dist/playground/playground.js" }),
    build({
      entryPoints: [
        { in: "src/playground/style.css", out: "playground" },
        "src/playground/index.html",
        "src/playground/icon.svg",
      ],
      loader: { ".html": "copy", ".svg": "copy" },
      bundle: true,
      outdir: "dist/playground",
    }),
  ]);
}
