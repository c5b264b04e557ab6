import type { Command as Parser } from "commander";

/** What `cider` takes on its command line, and `fud2` in `cider.flags`. */
export interface InterpreterFlags {
  readonly dumpRegisters?: boolean;
  readonly allMemories?: boolean;
  readonly checkDataRace?: boolean;
  readonly check?: boolean;
}

export function addInterpreterFlags(parser: Parser): Parser {
  return parser
    .option("--dump-registers", "print the entry component's registers too")
    .option("--all-memories", "print all the entry component's memories, not only the external ones")
    .option("--check", "fail on undefined behaviour: races, undriven @data inputs, unpromised timing, broken protocols")
    .option("--check-data-race", "fail if arms of a par race for a register or a memory word");
}
