/**
 * What each attribute means. Other files name one as `Attribute.go`, never as a string, so a misspelling does not
 * compile. The tables in docs/passes.md are made from this one.
 */

export type Place =
  | "component"
  | "primitive"
  | "port"
  | "cell"
  | "group"
  | "fsm"
  | "assignment"
  | "seq"
  | "while"
  | "empty statement"
  /** A statement of any kind. */
  | "statement";

export interface AttributeEntry {
  readonly on: readonly Place[];
  /** What its value stands for. A flag has none. */
  readonly value?: string;
  readonly meaning: string;
  /**
   * A `promise` is taken on trust, so a false one gives wrong hardware. A `hint` is checked before a pass acts on it.
   * An `instruction` asks for something, and a `note` is what one pass has established for a later one.
   */
  readonly trust: "promise" | "hint" | "instruction" | "note";
  /** Whether it is dropped when a pass puts something of another form in the place of its node. By default it stays. */
  readonly isDroppedByRewrites?: true;
  /** Whether only this compiler knows it. */
  readonly isOurs?: true;
}

const TABLE = {
  toplevel: { on: ["component"], trust: "instruction", meaning: "This is the entry point, in place of `main`." },
  nointerface: {
    on: ["component"],
    trust: "instruction",
    meaning: "It gets no `go`, `done`, `clk` or `reset` port unless it declares one.",
  },
  share: {
    on: ["component", "primitive"],
    trust: "promise",
    meaning:
      "It has no state, so cells that are never in use together can be one. This counts only on a `comb` definition.",
  },
  state_share: {
    on: ["component", "primitive"],
    trust: "hint",
    meaning: "No state outlives a call, so cells can take turns on one instance. On a primitive this is a promise.",
  },
  promoted: { on: ["component"], trust: "note", meaning: "A pass made it static, and its author did not." },
  go: { on: ["port"], value: "the pair", trust: "promise", meaning: "This input starts a call." },
  done: {
    on: ["port"],
    value: "the pair",
    trust: "promise",
    meaning: "This output ends the call of the `go` with the same number.",
  },
  clk: { on: ["port"], trust: "instruction", meaning: "The compiler connects the clock here." },
  reset: { on: ["port"], trust: "instruction", meaning: "The compiler connects the reset here." },
  interval: {
    on: ["port"],
    value: "cycles",
    trust: "promise",
    meaning: "With this `go` held, `done` follows after so many cycles.",
  },
  stable: {
    on: ["port"],
    trust: "promise",
    meaning: "It keeps its value between calls, and follows no input within a cycle.",
  },
  read_together: {
    on: ["port"],
    value: "the set",
    trust: "promise",
    meaning: "The output of the set follows its inputs within a cycle, as a memory's word follows its address.",
  },
  write_together: {
    on: ["port"],
    value: "the set",
    trust: "promise",
    meaning: "The inputs of the set are driven together, and its data matters only while its enable is high.",
  },
  data: {
    on: ["cell", "port"],
    trust: "promise",
    meaning: "An input need not be zero while it is undriven, if both the port and its cell are marked.",
  },
  control: { on: ["cell"], trust: "instruction", meaning: "`infer-data-path` must not mark it `data`." },
  external: {
    on: ["cell"],
    trust: "instruction",
    meaning: "This memory is loaded from the data file and saved after the run. It is never removed or merged.",
  },
  protected: { on: ["cell"], trust: "instruction", meaning: "It is never removed, merged or inlined." },
  fsm_control: {
    on: ["cell"],
    trust: "note",
    meaning: "The states of an `fsm` drive it, so `default-assigns` leaves it alone.",
  },
  inline: { on: ["cell"], trust: "hint", meaning: "`inline` replaces it by its contents, if that is safe." },
  generated: { on: ["cell", "while"], trust: "note", meaning: "A pass made it, so no warning is given about it." },
  promotable: {
    on: ["group", "statement", "port"],
    value: "cycles",
    trust: "hint",
    isDroppedByRewrites: true,
    meaning: "It could be static, with this latency.",
  },
  one_hot: {
    on: ["group"],
    trust: "instruction",
    isDroppedByRewrites: true,
    meaning: "This static group counts its cycles one-hot.",
  },
  bound: { on: ["while"], value: "iterations", trust: "promise", meaning: "The loop runs exactly so many times." },
  unpipelined: {
    on: ["statement"],
    trust: "instruction",
    isOurs: true,
    meaning: "`pipeline-loops` leaves this loop alone.",
  },
  new_fsm: { on: ["statement"], trust: "instruction", meaning: "It gets a state machine of its own." },
  fast: {
    on: ["seq"],
    trust: "instruction",
    isDroppedByRewrites: true,
    meaning: "No idle cycle comes between its statements, which must alternate between static and dynamic.",
  },
  sync: {
    on: ["empty statement"],
    value: "the barrier",
    trust: "instruction",
    meaning: "The thread waits here for the others.",
  },
  pos: {
    on: ["component", "cell", "group", "assignment", "statement"],
    value: "source positions",
    trust: "note",
    meaning: "A front end made it from these places in its own source.",
  },
  NODE_ID: {
    on: ["statement"],
    value: "its number",
    trust: "note",
    meaning: "`infer-share` numbers statements as the Rust compiler does.",
  },
  BEGIN_ID: { on: ["statement"], value: "its number", trust: "note", meaning: "The same, for the start of an `if`." },
  END_ID: { on: ["statement"], value: "its number", trust: "note", meaning: "The same, for the end of an `if`." },
  one_state: {
    on: ["statement"],
    trust: "hint",
    isDroppedByRewrites: true,
    meaning: "In an `fsm`, one state counts the cycles of this static enable.",
  },
  NUM_STATES: {
    on: ["statement"],
    value: "states",
    trust: "note",
    isDroppedByRewrites: true,
    meaning: "About how many states it needs in the machine of the statement around it.",
  },
  INLINE: {
    on: ["statement"],
    trust: "note",
    isDroppedByRewrites: true,
    meaning: "Its states are part of the machine of the statement around it.",
  },
  UNROLL: {
    on: ["statement"],
    trust: "hint",
    isDroppedByRewrites: true,
    meaning: "Each iteration of this static `repeat` gets states of its own.",
  },
  OFFLOAD: { on: ["statement"], trust: "hint", isDroppedByRewrites: true, meaning: "It gets an `fsm` of its own." },
  ACYCLIC: { on: ["statement"], trust: "hint", isDroppedByRewrites: true, meaning: "Each of its cycles gets a state." },
  offload_pause: {
    on: ["group"],
    trust: "hint",
    isOurs: true,
    isDroppedByRewrites: true,
    meaning: "This static group's counter stands still while a group that it holds on counts for it.",
  },
  early_done: {
    on: ["group", "fsm"],
    trust: "instruction",
    isOurs: true,
    meaning: "This dynamic group is still active in the cycle of `done`, which is its last.",
  },
  unshared: {
    on: ["cell"],
    trust: "instruction",
    isOurs: true,
    meaning: "`cell-share` leaves it alone. Unlike a `protected` cell, it is removed if it is unused.",
  },
  rests_at_done: {
    on: ["component"],
    trust: "note",
    isOurs: true,
    meaning: "Its control has become one static cycle or one `fsm`, but it still ignores `go` in the cycle of `done`.",
  },
  wrapper: {
    on: ["component"],
    trust: "note",
    isOurs: true,
    meaning: "It only wraps the real entry point, which may therefore hold `external` cells.",
  },
  overlapped: {
    on: ["component"],
    trust: "hint",
    isOurs: true,
    meaning: "`tdcc` starts each statement in the `done` cycle of the one before, where neither could tell.",
  },
  back_to_back: {
    on: ["while"],
    trust: "note",
    isOurs: true,
    isDroppedByRewrites: true,
    meaning: "Its iterations run with no cycle between them, although its body is no longer static.",
  },
  may_idle: {
    on: ["while"],
    trust: "note",
    isOurs: true,
    isDroppedByRewrites: true,
    meaning: "Its iterations need not run back to back, although a pass has left it a static body and no `with` group.",
  },
  library: {
    on: ["primitive"],
    value: "0, 1 or 2",
    trust: "note",
    isOurs: true,
    meaning:
      "It is the library's primitive of that name (1), is not (0), or comes from an unchecked copy of the library (2).",
  },
} as const satisfies Record<string, AttributeEntry>;

export type AttributeName = keyof typeof TABLE;

export const ATTRIBUTE_TABLE: ReadonlyMap<string, AttributeEntry> = new Map(Object.entries(TABLE));

/** The name of each attribute. */
export const Attribute = Object.fromEntries(Object.keys(TABLE).map((name) => [name, name])) as {
  readonly [Name in AttributeName]: Name;
};

/** Attributes that only the Rust compiler acts on. They are kept, like any other that the table lacks. */
export const RUST_ATTRIBUTES: readonly string[] = "dead par state END LOOP SCHEDULE_ID ST_ID START".split(" ");

/** Golden files from the Rust compiler list these attributes after the others, in this order, and sets last. */
export const PRINT_ORDER: readonly string[] = `toplevel external nointerface reset clk stable data control share
  state_share generated new_fsm one_hot inline promoted par fast protected one_state fsm_control`.split(/\s+/);
