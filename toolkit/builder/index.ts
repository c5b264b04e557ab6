/** `calyx-toolkit/builder`. What is exported here keeps working in later releases; docs/builder.md describes it. */

export type { CellType } from "../../compiler/builder/cell-type.js";
export type {
  Body,
  Builder,
  Cell,
  CombGroup,
  Component,
  ComponentBuilder,
  Group,
  Memory,
  Operand,
  Register,
  Statement,
  StaticGroup,
  Target,
  Value,
  Wires,
  Word,
} from "../../compiler/builder/interface.js";
export { library } from "../../compiler/builder/library.js";
export { type BuilderOptions, createBuilder } from "./create-builder.js";
export { interpret } from "./interpret.js";
