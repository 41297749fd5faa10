export const MAX_STATE_BYTES: number = 2 ** 31;
/** Of the recordings that one call returns. */
export const MAX_RESULT_BYTES: number = 2 ** 30;
export const MAX_CONFIG_BYTES: number = 2 ** 20;
export const MAX_CONFIG_DEPTH = 32;
export const MAX_NEURONS = 1e9;
export const MAX_EDGES = 5e7;
export const MAX_DURATION = 1e12;
export const MAX_SEED_LENGTH = 200;
/** Of bins or voltage samples in one run. */
export const MAX_SAMPLES = 1e10;

export function formatBytes(bytes: number): string {
  const units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toPrecision(4))} ${units[power]}`;
}
