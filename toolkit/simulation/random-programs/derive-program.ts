import { withoutFsmBlocks } from "../../../compiler/analysis/machine-enables.js";
import type { Program } from "../../../compiler/ir/program.js";
import { withFsmBlocksRestored } from "../../../compiler/passes/fsm-blocks.js";
import type { Construct } from "./generator/constructs.js";
import type { Random } from "./random.js";
import { moveIntoComponent } from "./rewrites/move-into-component.js";
import { throughRef, throughWire } from "./rewrites/reroute.js";
import type { Rewrite } from "./rewrites/rewrite.js";

const REWRITES: readonly (readonly [Construct, Rewrite])[] = [
  ["part moved into a component", moveIntoComponent],
  ["part moved into a component", moveIntoComponent],
  ["port routed through a wire", throughWire],
  ["port routed through a ref", throughRef],
];

/** Many places do not allow a rewrite, and some programs have none that does. */
const TRIES_PER_REWRITE = 8;

/** Another program with the same results as `source`, made by up to `count` rewrites, and which those were. */
export function deriveProgram(
  source: Program,
  random: Random,
  count: number,
): { program: Program; rewrites: Construct[] } {
  let program = source;
  const rewrites: Construct[] = [];
  for (let round = 0; round < count; round++) {
    const [name, rewrite] = random.pick(REWRITES);
    let next: Program | undefined;
    for (let tries = 0; !next && tries < TRIES_PER_REWRITE; tries++) next = rewrite(withoutFsmBlocks(program), random);
    if (next) rewrites.push(name);
    program = next ? withFsmBlocksRestored(program, next) : program;
  }
  return { program, rewrites };
}
