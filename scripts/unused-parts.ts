// What a browser build would carry though nothing in it can reach it.
import type { Plugin } from "esbuild";
import type { Fields } from "../src/config/fields.js";
import { recordFields } from "../src/config/record.js";
import { models } from "../src/models/registry.js";

export const withoutUnusedModules: Plugin = {
  name: "without-unused-modules",
  setup(builder): void {
    // Only `spikefall/plot` draws a model's panels.
    builder.onResolve({ filter: /^\.\/panels\.js$/ }, ({ importer }) =>
      /models.[^\\/]+.model\.ts$/.test(importer) ? { path: "panels", namespace: "unused" } : null,
    );
    builder.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "export const panels = undefined;" }));
    // Of seedrandom's generators we use its own and Alea.
    builder.onLoad({ filter: /seedrandom.lib.(xor|tychei)/ }, () => ({ contents: "" }));
  },
};

/** The kernels pass only numbers, so of the loader's results we use the instance alone. */
export const withoutLoaderHelpers: Plugin = {
  name: "without-loader-helpers",
  setup(builder): void {
    builder.onLoad({ filter: /@assemblyscript.loader/ }, () => ({
      contents: `export const instantiate = async (...given) => ({ instance: await WebAssembly.instantiate(...given) });
        export const instantiateSync = (...given) => ({ instance: new WebAssembly.Instance(...given) });`,
    }));
  },
};

function meaningsOf(fields: Fields): string[] {
  return Object.values(fields).flatMap((field) => [
    field.meaning,
    ...(field.kind === "variant" ? Object.values(field.variants).flatMap(meaningsOf) : []),
  ]);
}

/** Blanks the declarations' sentences, which only the command line, the docs and the playground show. */
export function withoutProse(code: string): string {
  const prose = Object.values(models).flatMap(({ title, source, params, record, methods, presets }) => [
    ...[title, source, ...meaningsOf({ ...params, ...record, ...recordFields })],
    ...Object.values(methods).map(({ description }) => description),
    ...Object.values(presets).flatMap(({ description, tryThis }) => [description, tryThis]),
  ]);
  const sentences = prose.filter((text) => text.includes(" "));
  return sentences.reduce((rest, text) => rest.replaceAll(JSON.stringify(text), '""'), code);
}
