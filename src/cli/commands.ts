// Every command's arguments. Its code loads only when it runs, since some need heavy libraries.
import type { Command } from "commander";

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Read by `loadConfig`. */
function withConfig(command: Command): Command {
  return command
    .argument("<config>", "a preset, a model, or a JSON or YAML file")
    .option("--set <name=value>", "set a parameter; dotted if nested; may be repeated", collect)
    .option("--duration <time>", 'simulated time, in seconds or like "500 ms"')
    .option("--warmup <time>", "time that the statistics leave out")
    .option("--seed <seed>", "a whole number or a text (default: chosen and reported)")
    .option("--engine <engine>", "wasm (the default) or reference");
}

function withReporting(command: Command): Command {
  return command
    .option("--json", "print one JSON object and nothing else")
    .option("--quiet", "show no progress, and no summary unless with --json");
}

function withOutput(command: Command, what: string): Command {
  return withReporting(
    command.option("--out <dir>", `write ${what} to this folder`).option("--force", "replace an earlier result there"),
  );
}

export function declareCommands(program: Command): void {
  withOutput(withConfig(program.command("run")), "the summary, the spikes and a report")
    .description("run one simulation")
    .option("--method <method>", "how to compute the model")
    .action(async (source, options) => (await import("./commands/run.js")).runCommand(source, options));

  program
    .command("list")
    .description("list the models, their methods and the presets")
    .action(async () => (await import("./commands/list.js")).listCommand());

  program
    .command("describe")
    .description("show a model's parameters, methods and recordings")
    .argument("<model>", "a model's name")
    .action(async (name) => (await import("./commands/describe.js")).describeCommand(name));
}
