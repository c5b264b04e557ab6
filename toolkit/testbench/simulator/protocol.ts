/**
 * What the library and the harness say to each other.
 *
 * A command is a line on the simulator's standard input: one hex number, `{data, argument[63:0], id[23:0], flags[3:0], op[3:0]}`.
 * Queries are answered at once on a pipe of their own, which can be read synchronously. Reports come on standard
 * output, among what the design prints, as `MARK`, a letter and a line of text.
 */
import { MARK_LETTER } from "../../simulation/simulators/marks.js";

export const OP = {
  /** Only carries flags. */
  nothing: 0,
  /** The real command follows in binary, as it holds X or Z. */
  binary: 1,
  /** Pauses after as many ticks as the argument says. */
  alarm: 2,
  /** Sets entry `argument` of the signals that every pause reports, of which there are now `data`. */
  prefetch: 3,
  /** Reports once `argument` more of the counter's edges have passed, and at each one after; 0 turns it off. */
  count: 4,
  /** Answers with what is left of that count. */
  remaining: 5,
  /** Answers with a signal, or with `data` words of an array from the offset `argument`. */
  read: 6,
  /** Answers with the lowest index and the size of each dimension. */
  bounds: 7,
  /** With `data`, the array's watch slot `data - 1` turns to the word at the offset `argument`. */
  watch: 8,
  unwatch: 9,
  // From here on, commands wait for the write phase.
  /** The write that follows is of `data` bits only, from the bit `argument` up. */
  select: 10,
  write: 11,
  force: 12,
  release: 13,
  /** `data` is half the period in ticks, and the argument is from `clockArgument`. */
  startClock: 14,
  stopClock: 15,
} as const;

/** They ride on the last command of a pause, as each line costs vvp microseconds. */
export const RUN_FLAGS = {
  /** Go on until there is something to report. */
  run: 0x10,
  /** The pause was a tick before the time step. */
  stepIn: 0x20,
  /** Pause again once the writes are in and have settled. */
  readWrite: 0x40,
} as const;

export const REPORT = {
  ...MARK_LETTER,
  /** One more counter ran out. A pause follows. */
  counter: "C",
  /** The time, 1 if the read-write phase is reached, the counter that ran out or -1, and the prefetched values. */
  pause: "P",
  /** Time is passing. */
  heartbeat: "B",
  /** No event is left. */
  starved: "S",
  /** The simulation is over, at this time. */
  end: "E",
} as const;

export const MOST_PREFETCHED = 32;

/** The words of one array that can be watched at once. */
export const WATCH_SLOTS = 32;

/** The clocks that can run on anything but a one-bit input or variable of the top module. */
export const MOST_INNER_CLOCKS = 16;

/** Names the file for the waveform. */
export const WAVEFORM_PLUSARG = "calyx_testbench_waveform=";

export function clockArgument(bit: number, startsHigh = false): bigint {
  return (BigInt(bit) << 32n) | BigInt(startsHigh);
}

/** A signal has a counter for each. */
export const EDGE = { falling: 0, rising: 1, change: 2 } as const;
export type Edge = (typeof EDGE)[keyof typeof EDGE];

export function counterOf(id: number, edge: Edge): number {
  return id * 3 + edge;
}

export function command(op: number, id = 0, argument: number | bigint = 0, data: bigint | string = 0n): string {
  const head = (id * 256 + op).toString(16).padStart(8, "0");
  if (argument === 0 && data === 0n) return `${head}\n`;
  const fields = argument.toString(16).padStart(16, "0") + head;
  if (typeof data === "bigint") return `${data.toString(16)}${fields}\n`;
  return `${OP.binary}\n0${data}${BigInt(`0x${fields}`).toString(2).padStart(96, "0")} \n`;
}

/** Sets flags on the last of `commands`, or on one of their own. A binary command, which ends in a space, takes none. */
export function withRunFlags(commands: string, flags: number): string {
  const canCarry = commands !== "" && !commands.endsWith(" \n");
  const digit = ((flags | RUN_FLAGS.run) >> 4).toString(16);
  return canCarry ? commands.slice(0, -3) + digit + commands.slice(-2) : `${commands}${digit}${OP.nothing}\n`;
}
