import { InvalidArgumentError, Option, type Command as Parser } from "commander";
import type { Io } from "../../host/command/io.js";
import { LOG_LEVELS } from "../../host/compiling/flags.js";
import type { Schedule } from "../interpreter/schedule.js";

/** What `cider` takes on its command line, and `fud2` in `cider.flags`. */
export interface InterpreterFlags {
  readonly dumpRegisters?: boolean;
  readonly allMemories?: boolean;
  readonly checkDataRace?: boolean;
  readonly check?: boolean;
  readonly undefGuardCheck?: boolean;
  readonly waveFile?: string;
  readonly policy?: "default" | Schedule["arms"];
  readonly noMultistep?: boolean;
  readonly noVerify?: boolean;
  readonly quiet?: boolean;
  readonly log?: (typeof LOG_LEVELS)[number];
  readonly debugLogging?: boolean;
  readonly forceColor?: "on" | "off" | "auto";
}

const COLOR_WORDS = { on: /^(on|true|1)$/i, off: /^(off|false|0)$/i, auto: /^(auto|infer)$/i };

function parseColor(word: string): string {
  const [choice] = Object.entries(COLOR_WORDS).find(([, pattern]) => pattern.test(word)) ?? [];
  if (!choice) throw new InvalidArgumentError("It must be on, off or auto.");
  return choice;
}

/** A flag whose name starts with `--no-`, and that is not the negation of another. */
function plainFlag(name: string, description: string): Option {
  return Object.assign(new Option(name, description), { negate: false });
}

export function addInterpreterFlags(parser: Parser): Parser {
  return parser
    .option("--dump-registers", "print the entry component's registers too")
    .option("--all-memories", "print all the entry component's memories, not only the external ones")
    .option("--check", "fail on undefined behaviour: races, undriven @data inputs, unpromised timing, broken protocols")
    .option("--check-data-race", "fail if arms of a par race for a register or a memory word")
    .option("--undef-guard-check", "fail if a guard depends on a @data input that nothing drives")
    .option("--wave-file <FILE>", "write an FST waveform, with one unit of time for a cycle")
    .addOption(
      new Option("--policy <POLICY>", "run the arms of a par together, with random pauses, or one at a time").choices([
        "default",
        "random",
        "serialized",
      ]),
    )
    .addOption(plainFlag("--no-multistep", "spend a cycle on every control statement"))
    .addOption(
      plainFlag("--no-verify", "skip the validate passes, which run only if the compiler's flags ask for them"),
    )
    .option("-q, --quiet", "print no warnings")
    .addOption(new Option("--log <LEVEL>", "off and error are as -q, and debug as --debug-logging").choices(LOG_LEVELS))
    .option("--debug-logging", "log the running groups on standard error; wins over -q")
    .option("--force-color <WHEN>", "colour the messages: on, off or auto (default: auto)", parseColor)
    .addOption(plainFlag("--no-memo", "has no effect: the race check keeps no cache"))
    .option("-o, --output <FILE>", "has no effect: the results go to standard output")
    .option("--allow-invalid-memory-access", "has no effect")
    .option("--error-on-overflow", "has no effect");
}

export function logsCycles({ debugLogging, log }: InterpreterFlags): boolean {
  return debugLogging === true || log === "debug";
}

export function isQuiet(flags: InterpreterFlags): boolean {
  return !logsCycles(flags) && (flags.quiet === true || flags.log === "off" || flags.log === "error");
}

/** `io`, with the environment that gives the colours that the flags ask for. */
export function withChosenColor(io: Io, { forceColor = "auto" }: InterpreterFlags): Io {
  if (forceColor === "auto") return io;
  return { ...io, env: { ...io.env, NO_COLOR: undefined, FORCE_COLOR: forceColor === "on" ? "1" : "0" } };
}

/** `restsOn` is what the command would have without these flags. */
export function scheduleFor({ policy, noMultistep }: InterpreterFlags, restsOn?: Schedule["restsOn"]): Schedule {
  const arms = policy === "default" ? undefined : policy;
  return { description: "as its flags ask", arms, restsOn: noMultistep ? "all" : restsOn };
}
