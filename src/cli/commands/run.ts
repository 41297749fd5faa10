import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { resolveConfig, resolveEngine } from "../../config/resolve.js";
import { drive } from "../../engine/drive.js";
import { Run } from "../../engine/run.js";
import { version } from "../../generated/version.js";
import { type ConfigOptions, loadConfig } from "../load-config.js";
import { Sparklines, summaryText } from "../summary-text.js";
import { print, printJson, type ReportingOptions } from "../terminal.js";

export async function runCommand(
  source: string,
  options: ConfigOptions & ReportingOptions & { out?: string },
): Promise<void> {
  const config = resolveConfig(await loadConfig(source, options));
  const run = await Run.start(config, resolveEngine(options.engine));
  await drive(run);
  const result = run.result();
  const sparklines = new Sparklines(0, config.duration);
  sparklines.add(result.activity);
  if (options.out) {
    const { reportHtml } = await import("../../plot/report.js");
    mkdirSync(options.out, { recursive: true });
    writeFileSync(join(options.out, "report.html"), reportHtml(result, { label: source }));
  }
  if (options.json) printJson({ version, config, summary: result.summary, timing: result.timing });
  else if (!options.quiet) print(summaryText(result, sparklines));
}
