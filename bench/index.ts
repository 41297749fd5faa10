// npm run bench -- [--write] [part]...   With --write, the figures go into the docs.
import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, type } from "node:os";
import { parseArgs } from "node:util";
import { fillBlocks } from "../scripts/markdown.js";
import { corners } from "./corners.js";
import { kernels } from "./kernels.js";
import { overheads } from "./overheads.js";
import { scaling } from "./scaling.js";
import type { Section } from "./section.js";

const PAGE = "docs/performance.md";
const parts: Record<string, () => Section | Promise<Section>> = { kernels, scaling, corners, overheads };

function write(blocks: Record<string, string>, pictures: Section["pictures"] = {}): void {
  const contentFor = (kind: string, name: string): string | undefined => (kind === "bench" ? blocks[name] : undefined);
  writeFileSync(PAGE, fillBlocks(readFileSync(PAGE, "utf8"), contentFor));
  for (const [name, svg] of Object.entries(pictures)) writeFileSync(`docs/images/${name}`, svg);
}

const { values, positionals } = parseArgs({ options: { write: { type: "boolean" } }, allowPositionals: true });
const unknown = positionals.find((name) => !Object.hasOwn(parts, name));
if (unknown) {
  console.error(`"${unknown}" is not a part of the benchmark. They are: ${Object.keys(parts).join(", ")}.`);
  process.exit(2);
}

const machine = `Measured on ${cpus()[0].model.trim()} with ${availableParallelism()} cores, under ${type()} and Node ${process.versions.node}.`;
console.log(machine);
for (const name of positionals.length > 0 ? positionals : Object.keys(parts)) {
  console.log(`\n## ${name}\n`);
  const { text, pictures } = await parts[name]();
  console.log(text);
  if (values.write) write({ machine, [name]: text }, pictures);
}
