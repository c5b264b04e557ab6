import type { Operation } from "../../../../compiler/ir/primitive-table.js";
import { COMBINATIONAL } from "./combinational.js";
import type { Model } from "./instance.js";
import { SEQUENTIAL } from "./sequential.js";
import { REGISTERS } from "./storage.js";

/** The model of each of the library's operations, other than the memories. */
export const MODELS: Readonly<Record<Exclude<Operation, `${string}-memory`>, Model>> = {
  ...COMBINATIONAL,
  ...REGISTERS,
  ...SEQUENTIAL,
};
