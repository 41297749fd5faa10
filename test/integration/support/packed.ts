import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";

/**
 * The built package, packed and installed as a user gets it. The first test file of a run to ask does the work.
 * `project` is the user's ES module project, `root` the package in it, and `bin` its command.
 */
export function packed() {
  const project = join(inject("temporaryFolder"), "project");
  const root = join(project, "node_modules", "spikefall");
  const bin = join(project, "node_modules", ".bin", "spikefall");
  const tarball = () =>
    join(
      project,
      readdirSync(project).find((name) => name.endsWith(".tgz")),
    );
  if (!existsSync(bin)) {
    mkdirSync(project, { recursive: true });
    writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
    const npm = (words, cwd) => execFileSync("npm", [...words, "--ignore-scripts"], { cwd, stdio: "pipe" });
    npm(["pack", "--pack-destination", project], process.cwd());
    npm(["install", tarball(), "--prefer-offline", "--no-audit", "--no-fund"], project);
  }
  return { project, root, bin, tarball: tarball() };
}
