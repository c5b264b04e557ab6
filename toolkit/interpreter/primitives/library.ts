import { COMBINATIONAL } from "./combinational.js";
import type { Model } from "./instance.js";
import { SEQUENTIAL } from "./sequential.js";
import { REGISTERS } from "./storage.js";

/** The model of each bundled primitive other than the memories. */
export const MODELS: ReadonlyMap<string, Model> = new Map(
  Object.entries({ ...COMBINATIONAL, ...REGISTERS, ...SEQUENTIAL }).flatMap(([names, model]) =>
    names.split(" ").map((name) => [name, model] as const),
  ),
);
