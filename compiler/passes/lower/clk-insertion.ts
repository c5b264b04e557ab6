import { definePass } from "../pass.js";
import { distribute } from "./clock-and-reset.js";

/** Adds `cell.clk = clk;` for each cell with a `@clk` port. */
export const clkInsertion = definePass({
  name: "clk-insertion",
  role: "lower",
  summary: "Connect the component's clock to its cells",
  component: (_, { scope }) => distribute(scope, "clk"),
});
