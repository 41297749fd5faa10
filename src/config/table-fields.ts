// Parameters that the command line can read from a table.
import { invalid, SpikefallError, show } from "./errors.js";
import {
  asObject,
  type CustomField,
  custom,
  LARGEST,
  type NumberField,
  type RatesField,
  refuseUnknownKeys,
  SMALLEST,
} from "./fields.js";
import { MAX_EDGES, MAX_NEURONS } from "./limits.js";
import { asList, badRow, originOf, withOrigin } from "./rows.js";
import { readQuantity } from "./units.js";

/** Edge k runs from `sources[k]` to `targets[k]`, and passes a spike with chance `probabilities[k]`. */
export interface Connections {
  sources: Uint32Array;
  targets: Uint32Array;
  probabilities: Float64Array;
}

export interface ConnectionsInput {
  sources: ArrayLike<number>;
  targets: ArrayLike<number>;
  /** By default all 1. */
  probabilities?: ArrayLike<number>;
}

const EDGE_LIST = "an edge list { sources, targets, probabilities }, or on the command line the path of a table";

function parseConnections(input: unknown, path: string): Connections | null {
  if (input === null) return null;
  const given = asObject(input, path, EDGE_LIST);
  refuseUnknownKeys(given, ["sources", "targets", "probabilities"], path);
  const { length } = asList(given.sources, `${path}.sources`, "a list of numbers");
  if (length > MAX_EDGES) {
    const message = `${path} has ${length} edges, and the limit is ${MAX_EDGES}.`;
    throw new SpikefallError("too-large", message, { field: path });
  }
  const copy = <T extends Uint32Array | Float64Array>(name: string, noun: string, into: T): T => {
    const list = asList(given[name], `${path}.${name}`, "a list of numbers");
    if (list.length !== length) throw invalid(`${path}.${name}.length`, list.length, `${length}, like that of sources`);
    const isIndex = into instanceof Uint32Array;
    const most = isIndex ? MAX_NEURONS : 1;
    for (let edge = 0; edge < length; edge++) {
      const value = list[edge];
      if (typeof value === "number" && value >= 0 && value <= most && (!isIndex || Number.isInteger(value))) {
        into[edge] = value + 0;
        continue;
      }
      const allowed = isIndex ? "a neuron of the network, counted from 0" : "from 0 to 1";
      throw badRow(given, path, edge, `the ${noun} is ${show(value)}, but must be ${allowed}.`);
    }
    return into;
  };
  const chances = new Float64Array(length);
  const connections = {
    sources: copy("sources", "source", new Uint32Array(length)),
    targets: copy("targets", "target", new Uint32Array(length)),
    probabilities: given.probabilities === undefined ? chances.fill(1) : copy("probabilities", "probability", chances),
  };
  return withOrigin(connections, originOf(given));
}

export function edgeList(meaning: string): CustomField<Connections | null, ConnectionsInput | null> {
  const indices = { type: "array", items: { type: "integer", minimum: 0 } };
  const probabilities = { type: "array", items: { type: "number", minimum: 0, maximum: 1 } };
  const lists = {
    type: "object",
    properties: { sources: indices, targets: indices, probabilities },
    required: ["sources", "targets"],
    additionalProperties: false,
  };
  return custom<Connections | null, ConnectionsInput | null>({
    default: null,
    meaning,
    allowed: EDGE_LIST,
    table: "edges",
    jsonSchema: { anyOf: [lists, { type: "string" }, { type: "null" }] },
    parse: parseConnections,
  });
}

function parseRates(input: object, path: string, allowed: string): Float64Array {
  const list = asList(input, path, allowed);
  const rates = new Float64Array(list.length);
  for (let neuron = 0; neuron < rates.length; neuron++) {
    const rate = readQuantity(list[neuron], "Hz");
    if (typeof rate !== "number" || !(rate >= 0 && rate <= LARGEST))
      throw badRow(input, path, neuron, `the rate is ${show(list[neuron])}, but must be from 0 to 1e12 Hz.`);
    rates[neuron] = rate + 0;
  }
  if (!rates.some((rate) => rate >= SMALLEST))
    throw new SpikefallError("invalid-config", `${path} must hold at least one rate above 0.`, { field: path });
  return withOrigin(rates, originOf(input));
}

/** A rate that may also be a list, with one for each neuron. */
export function oneOrEach(rate: NumberField): RatesField {
  const allowed = `${rate.allowed}; or a list with one for each neuron, or on the command line the path of a table`;
  return {
    ...rate,
    allowed,
    table: "rates",
    parse: (input, path) =>
      typeof input === "object" && input !== null ? parseRates(input, path, allowed) : rate.parse(input, path, 0),
  };
}
