import { SingleBar } from "cli-progress";

export interface ReportingOptions {
  json?: boolean;
  quiet?: boolean;
}

/** Text from a user's file must not move the cursor or recolour the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: object): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export function warn(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** Work that ends sooner shows no progress. */
const PATIENCE_MILLISECONDS = 700;
const LOG_LINE_MILLISECONDS = 10_000;

export interface ProgressBar {
  update(fraction: number, detail: string): void;
  stop(): void;
}

/** On stderr: a bar on a terminal, and elsewhere a line now and then. */
export function progressBar({ quiet }: ReportingOptions): ProgressBar {
  const began = performance.now();
  let bar: SingleBar | undefined;
  return {
    update(fraction, detail): void {
      if (quiet || performance.now() - began < PATIENCE_MILLISECONDS) return;
      if (!bar) {
        const look = {
          format: "{bar} {percentage}%  {detail}  {eta_formatted} left",
          barCompleteChar: "█",
          barIncompleteChar: "░",
          barsize: 28,
        };
        bar = new SingleBar({
          ...look,
          stream: process.stderr,
          clearOnComplete: true,
          etaBuffer: 400,
          linewrap: true,
          noTTYOutput: true,
          notTTYSchedule: LOG_LINE_MILLISECONDS,
        });
        bar.start(1, fraction, { detail });
      }
      bar.update(fraction, { detail });
    },
    stop: () => bar?.stop(),
  };
}

/** Runs `work` with a signal that Ctrl-C or SIGTERM aborts. A second one ends the process at once. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let firstAt = Infinity;
  const interrupt = (): void => {
    // npm passes on the Ctrl-C that the terminal has already sent, so one key press can arrive twice.
    if (performance.now() - firstAt > 1000) process.exit(130);
    firstAt = Math.min(firstAt, performance.now());
    controller.abort();
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  try {
    return await work(controller.signal);
  } finally {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  }
}
