import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Vitest's global set-up: one folder that all files of a run share. */
export default function setup(project) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "spikefall-integration-")));
  project.provide("temporaryFolder", folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
