import { SpikefallError } from "../../config/errors.js";
import { type Inputs, resolveFields } from "../../config/fields.js";
import { stationaryLayers } from "./mean-field/stationary.js";
import { check, params as fields } from "./params.js";

/**
 * The rate and ISI CV at which each layer of the mean field settles, by name: `chainStationary({ noise: 0.3 }).L10.rate`.
 * The CV is null for a layer that has no intervals.
 */
export function chainStationary(
  params?: Inputs<typeof fields>,
): Record<string, { rate: number; isiCv: number | null }> {
  const chain = resolveFields(fields, params, "params");
  check(chain);
  const layers = stationaryLayers(chain).map(({ rate, cv }, layer) => {
    if (Number.isFinite(rate)) return [`L${layer}`, { rate, isiCv: Number.isFinite(cv) ? cv : null }];
    const message = `The rate grows from layer to layer, and overflows in L${layer}. Use fewer layers or a smaller jExc.`;
    throw new SpikefallError("runaway", message);
  });
  return Object.fromEntries(layers);
}
