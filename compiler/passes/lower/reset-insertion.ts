import { definePass } from "../pass.js";
import { distribute } from "./clock-and-reset.js";

/** Adds `cell.reset = reset;` for each cell with a `@reset` port. */
export const resetInsertion = definePass({
  name: "reset-insertion",
  role: "lower",
  summary: "Connect the component's reset to its cells",
  component: (_, { scope }) => distribute(scope, "reset"),
});
