import { asObject } from "./fields.js";

type Tree = Record<string, unknown>;

function withValue(tree: Tree, [name, ...rest]: string[], value: unknown, path: string): Tree {
  if (rest.length > 0) {
    const branch = Object.hasOwn(tree, name) && tree[name] !== undefined ? asObject(tree[name], path + name) : {};
    return { ...tree, [name]: withValue(branch, rest, value, `${path}${name}.`) };
  }
  // The other fields of a variant belong to its old kind.
  const isNewKind = name === "kind" && tree.kind !== undefined && tree.kind !== value;
  return { ...(isNewKind ? {} : tree), [name]: value };
}

/** A copy of an unresolved config with one parameter set. `name` is under `params`, dotted if nested. */
export function withParam(config: Tree, name: string, value: unknown): Tree {
  return withValue(config, ["params", ...name.split(".")], value, "");
}
