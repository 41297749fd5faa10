import { SpikefallError, type Summary, simulate } from "spikefall";
import { simulateInWorker } from "spikefall/worker";

const progress = document.querySelector("progress") as HTMLProgressElement;
const stop = document.querySelector("button") as HTMLButtonElement;

function show(id: string, { populations, time }: Pick<Summary, "populations" | "time">): void {
  const output = document.getElementById(id) as HTMLOutputElement;
  output.value = `${populations.E.rate?.toFixed(3) ?? "–"} Hz over ${time.toFixed(1)} s`;
}

const small = await simulate({ model: "cascade", params: { pEtoE: 0.009 }, duration: 10, seed: 1 });
show("small", small.summary);

const controller = new AbortController();
stop.onclick = () => controller.abort();
try {
  const large = await simulateInWorker(
    { model: "cascade", params: { nE: 100_000, pEtoE: 9e-5 }, duration: 20, seed: 1 },
    {
      signal: controller.signal,
      onProgress({ fraction }): void {
        progress.value = fraction;
      },
    },
  );
  show("large", large.summary);
} catch (error) {
  // A stopped run still has its result so far.
  if (!(error instanceof SpikefallError && error.partial)) throw error;
  show("large", error.partial.summary);
}
stop.disabled = true;
