/**
 * The Verilog that serves the protocol. It is a second root beside the design and reaches every signal by its
 * hierarchical name, so the design keeps its own paths and needs no wrapper.
 */
import { MARK_LITERAL } from "../../../simulation/simulators/marks.js";
import {
  counterOf,
  EDGE,
  type Edge,
  MOST_INNER_CLOCKS,
  MOST_PREFETCHED,
  OP,
  REPORT,
  RUN_FLAGS,
  WATCH_SLOTS,
  WAVEFORM_PLUSARG,
} from "../../simulator/protocol.js";
import { END_OF_TIME, type TimeScale, timeLiteral } from "../../time-scale.js";
import type { Access } from "../built-design.js";
import { type Declaration, type Dimension, isDriven, isTopLevelBit } from "../hierarchy.js";

export const HARNESS_MODULE = "calyx_testbench$harness";

/** Verilog cannot tell when non-blocking assignments have stopped causing others, so writes wait this many rounds. */
const SETTLING_ROUNDS = 8;
const CYCLES_PER_HEARTBEAT = 1024;
const GROUP_SIZE = 64;

/** Within the harness, this copies a signal to `fetched`. */
const FETCH = OP.select;

/**
 * What the listing of a design does not tell. The harness has several ways to write some accesses, and takes the next
 * when the compiler objects to a line. This counts the objections, by `tagOf` the access.
 */
export type Objections = Record<string, number>;

export function tagOf(id: number, access: Access): string {
  return `${id} ${access}`;
}

/** Ends each line that names a signal, so that a complaint about the line leads back to it. */
export const ACCESS_TAG = /\/\/ (\d+ \w+)$/;

const MOST_DIMENSIONS = 6;

/** Whether any way is left. Each objection to reading an array gives it another dimension. */
export function isPossible({ id, dimensions }: Declaration, access: Access, objections: Objections): boolean {
  const count = (each: Access): number => objections[tagOf(id, each)] ?? 0;
  if (count("read") >= (dimensions ? MOST_DIMENSIONS : 1)) return false;
  return access === "read" || count(access) < (access === "force" ? 2 : 1);
}

export interface HarnessPlan {
  readonly top: string;
  readonly scale: TimeScale;
  /** In the order of their ids. */
  readonly declarations: readonly Declaration[];
  /** Whether to serve an access. */
  serves(declaration: Declaration, access: Access): boolean;
  readonly objections: Objections;
}

function reference({ path }: Pick<Declaration, "path">): string {
  const parts = path.map((name, depth) => {
    const [, base, index = ""] = (depth < path.length - 1 && /^(.+)(\[-?\d+\])$/.exec(name)) || [name, name];
    return `\\${base} ${index}`;
  });
  return parts.join(".");
}

function report(letter: string, format = ""): string {
  return `"${MARK_LITERAL}${letter}${format}"`;
}

/** Counts a change of a signal, whose counters `counter` names and whose lowest bit is now `level`. */
function countChange(counter: (edge: Edge) => string, level: string): string {
  const count = (edge: Edge): string => {
    const left = `left[${counter(edge)}]`;
    // The first counter to run out goes with the pause, which saves a report in most cycles.
    const expire = `begin if (due) report(${counter(edge)}); else expired = ${counter(edge)}; due = 1; end`;
    // Icarus 11 can drop a `--` on a word of an array.
    return `if (${left}) begin if (${left} != 1) ${left} = ${left} - 1; else ${expire} end`;
  };
  return `if (${level}) begin ${count(EDGE.rising)} end else if (!${level}) begin ${count(EDGE.falling)} end ${count(EDGE.change)}`;
}

/**
 * A watcher looks at a copy that is forced to follow the signal only while a test waits on it, so that the other
 * signals cost nothing. Its `#0` lets glitches pass, of which an input has none. Clocks count inline, for speed.
 */
function watcher(declaration: Declaration): string {
  const { id, width, direction } = declaration;
  const count = isTopLevelBit(declaration)
    ? countChange((edge) => String(counterOf(id, edge)), `last${id}`)
    : `changed(${counterOf(id, EDGE.falling)}, last${id}[0]);`;
  return `reg [${width - 1}:0] copy${id}, last${id};
always @(copy${id}) ${direction === "input" ? "" : "#0"} if (copy${id} !== last${id}) begin last${id} = copy${id}; ${count} end`;
}

/** An enum takes no plain number, but a concatenation has no type. */
function untyped(name: string): string {
  return `{spare, ${name}}`;
}

function assignment(declaration: Declaration, value: string): string {
  const name = reference(declaration);
  if (isDriven(declaration)) return `driver${declaration.id} = ${value};`;
  return declaration.isNet ? `$deposit(${name}, ${value});` : `${untyped(name)} = ${value};`;
}

function driver(declaration: Declaration): string {
  const { id, width } = declaration;
  return `reg [${width - 1}:0] driver${id} = 'z; assign ${reference(declaration)} = driver${id}; // ${tagOf(id, "write")}`;
}

function clockGenerator(declaration: Declaration): string {
  const { id } = declaration;
  const set = (level: number): string => assignment(declaration, `1'b${level}`);
  return `reg [63:0] half${id}; reg first${id}, runs${id} = 0;
always begin : clock${id}
  wait (runs${id}) #0;
  if (!first${id}) begin ${set(0)} #(half${id}); end // ${tagOf(id, "write")}
  forever begin repeat (${CYCLES_PER_HEARTBEAT}) begin ${set(1)} #(half${id}) ${set(0)} #(half${id}); end beat; end // ${tagOf(id, "write")}
end`;
}

/** A clock for any bit, which goes the long way through `access`. */
function innerClock(slot: number): string {
  return `always begin : inner${slot} wait (running[${slot}]) #0 forever begin toggle(${slot}); #(halves[${slot}]); end end`;
}

/** A signal's own lines of the harness, and its items in the `case` on a command, by the access that they serve. */
type Service = Partial<Record<Access, { readonly parts?: readonly string[]; readonly items: readonly string[] }>>;

function vectorService(declaration: Declaration, objections: Objections): Service {
  const { id, width } = declaration;
  const [name, data] = [reference(declaration), `word[${95 + width}:96]`];
  const hasClock = isTopLevelBit(declaration);
  const clockItems = [
    `${OP.startClock}: begin half${id} = word[159:96]; first${id} = word[32]; runs${id} = 1; op = 0; end`,
    `${OP.stopClock}: begin runs${id} = 0; disable clock${id}; op = 0; end`,
  ];
  const forced = objections[tagOf(id, "force")] ? untyped(name) : name;
  return {
    read: { items: [`${OP.read}: $fwrite(out, " %b", ${name});`] },
    watch: {
      parts: [watcher(declaration)],
      items: [
        `${OP.watch}: begin force copy${id} = ${name}; last${id} = ${name}; end`,
        `${OP.unwatch}: release copy${id};`,
      ],
    },
    write: {
      parts: [
        ...(isDriven(declaration) ? [driver(declaration)] : []),
        ...(hasClock ? [clockGenerator(declaration)] : []),
      ],
      items: [
        `${OP.write}: ${assignment(declaration, data)}`,
        ...(width > 1 ? [`${FETCH}: fetched = ${isDriven(declaration) ? `driver${id}` : name};`] : []),
        ...(hasClock ? clockItems : []),
      ],
    },
    force: {
      parts: [`reg [${width - 1}:0] forced${id};`],
      items: [
        `${OP.force}: begin forced${id} = ${data}; force ${forced} = forced${id}; end`,
        `${OP.release}: release ${forced};`,
      ],
    },
  };
}

function arrayService(declaration: Declaration, { lowest, count }: Dimension, objections: Objections): Service {
  const [name, { id, width }] = [reference(declaration), declaration];
  const rank = 1 + (objections[tagOf(id, "read")] ?? 0);
  const sizes = Array.from({ length: rank }, (_, index) => `$size(${name}, ${index + 1})`);
  const lows = sizes.map((size) => size.replace("$size", "$low"));
  const wordAt = (offset: string): string =>
    rank === 1
      ? `${name}[${offset} + (${lowest})]`
      : name +
        sizes
          .map((size, index) => `[${lows[index]} + ${[offset, ...sizes.slice(index + 1)].join(" / ")} % ${size}]`)
          .join("");
  const word = wordAt("offset");
  const bounds = sizes.map((size, index) => `$fwrite(out, " %0d:%0d", ${lows[index]}, ${size});`);
  const slots = Array.from({ length: Math.min(count, WATCH_SLOTS) }, (_, slot) =>
    wordAt(`$signed(slots${id}[${32 * slot} +: 32])`),
  );
  return {
    read: {
      items: [
        `${OP.read}: begin offset = word[63:32]; repeat (word[127:96]) begin $fwrite(out, " %b", ${word}); offset++; end end`,
        ...(rank > 1 ? [`${OP.bounds}: begin ${bounds.join(" ")} end`] : []),
      ],
    },
    watch: {
      parts: [
        `reg [${32 * slots.length - 1}:0] slots${id}; reg on${id} = 0;`,
        `always begin wait (on${id}) @(${slots.join(" or ")}) #0 changed(${counterOf(id, EDGE.falling)}, 1'bx); end // ${tagOf(id, "watch")}`,
      ],
      items: [
        `${OP.watch}: if (word[127:96]) slots${id}[32 * (word[127:96] - 1) +: 32] = word[63:32]; else on${id} = 1;`,
        `${OP.unwatch}: on${id} = 0;`,
      ],
    },
    write: declaration.isNet
      ? undefined
      : {
          items: [
            `${OP.write}: begin offset = word[63:32]; ${untyped(word)} = word[${95 + width}:96]; end`,
            `${FETCH}: begin offset = word[63:32]; fetched = ${word}; end`,
          ],
        },
  };
}

/** A binary search on the id, since vvp tries the items of a `case` one by one. */
function dispatch(branches: readonly (readonly [firstId: number, statement: string])[]): string {
  if (branches.length < 2) return branches[0]?.[1] ?? ";";
  const [below, above] = [branches.slice(0, branches.length >> 1), branches.slice(branches.length >> 1)];
  return `if (id < ${above[0][0]}) ${dispatch(below)}\nelse ${dispatch(above)}`;
}

/** A scope with all that serves some signals. iverilog takes time quadratic in the names of one scope. */
function group(declarations: readonly Declaration[], { serves, objections }: HarnessPlan): string {
  const parts: string[] = [];
  const branches = declarations.map((declaration) => {
    const { id, dimensions } = declaration;
    const service = dimensions
      ? arrayService(declaration, dimensions[0], objections)
      : vectorService(declaration, objections);
    let lines = "";
    for (const access of Object.keys(service) as Access[]) {
      if (!serves(declaration, access) || !isPossible(declaration, access, objections)) continue;
      parts.push(...(service[access]?.parts ?? []));
      for (const item of service[access]?.items ?? []) lines += `${item} // ${tagOf(id, access)}\n`;
    }
    return [id, `case (op)\n${lines}endcase`] as const;
  });
  return `if (1) begin : group${declarations[0].id}
${parts.join("\n")}
task serve; ${dispatch(branches)} endtask
end`;
}

export function harness(plan: HarnessPlan): string {
  const { top, scale, serves, objections } = plan;
  const declarations = plan.declarations.filter((each) => serves(each, "read") && isPossible(each, "read", objections));
  const dataBits = declarations.reduce((widest, { width }) => Math.max(widest, width), 64);
  const innerSlots = Array.from({ length: MOST_INNER_CLOCKS }, (_, slot) => slot);
  const groups = Array.from({ length: Math.ceil(declarations.length / GROUP_SIZE) }, (_, index) =>
    declarations.slice(index * GROUP_SIZE, (index + 1) * GROUP_SIZE),
  );
  // Written out where it runs in every cycle, as a call costs vvp a thread.
  const access = dispatch(groups.map(([{ id }]) => [id, `group${id}.serve;`]));
  const tick = timeLiteral(scale.tickExponent);
  return `\`resetall
\`timescale ${tick}/${tick}
module ${HARNESS_MODULE};
reg [${dataBits + 95}:0] word, writes[$];
reg [${dataBits - 1}:0] fetched;
reg [31:0] head;
reg [3:0] op;
reg [23:0] id, prefetched[0:${MOST_PREFETCHED - 1}];
bit [63:0] left[0:${counterOf((declarations.at(-1)?.id ?? 0) + 1, EDGE.falling)}];
reg [63:0] alarm = 0, alarms = 0;
reg spare, due = 0, round = 0, wants_read_write = 1, is_read_write = 0;
integer answers, out = 1, offset, slot, prefetches = 0, queued = 0, expired = -1;
string waveform;

task beat; begin $display(${report(REPORT.heartbeat)}); $fflush(1); end endtask
task report(input integer counter); $display(${report(REPORT.counter, "%0d")}, counter); endtask

task automatic changed(input integer first, input level); begin ${countChange((edge) => `first + ${edge}`, "level")} end endtask

${groups.map((each) => group(each, plan)).join("\n")}

task access; ${access} endtask

task splice(input integer first, input integer count, input [${dataBits - 1}:0] part); begin
  op = ${FETCH};
  access;
  for (int n = 0; n < count; n++) fetched[first + n] = part[n];
  word[${dataBits + 95}:96] = fetched;
  op = ${OP.write};
  access;
end endtask

reg [${MOST_INNER_CLOCKS - 1}:0] running = 0, levels;
reg [63:0] halves[0:${MOST_INNER_CLOCKS - 1}];
reg [31:0] owners[0:${MOST_INNER_CLOCKS - 1}], bits[0:${MOST_INNER_CLOCKS - 1}], first_bit, bit_count, toggles = 0;
task toggle(input integer clock); begin
  id = owners[clock];
  splice(bits[clock], 1, levels[clock]);
  levels[clock] = !levels[clock];
  toggles++;
  if (toggles % ${CYCLES_PER_HEARTBEAT} == 0) beat;
end endtask
${innerSlots.map(innerClock).join("\n")}

// What the write phase does besides plain writes. A signal with a clock generator of its own clears op.
task perform;
  if (op == ${OP.select}) begin
    first_bit = word[63:32]; bit_count = word[127:96];
    word = writes.pop_front(); queued--;
    splice(first_bit, bit_count, word[${dataBits + 95}:96]);
  end else begin
    access;
    if (op == ${OP.startClock}) begin
      slot = 0;
      while (running[slot]) slot++;
      owners[slot] = id; bits[slot] = word[95:64]; halves[slot] = word[159:96]; levels[slot] = word[32]; running[slot] = 1;
    end else if (op == ${OP.stopClock}) for (slot = 0; slot < ${MOST_INNER_CLOCKS}; slot++)
      if (running[slot] && owners[slot] == id && bits[slot] == word[95:64]) begin
        running[slot] = 0;
        case (slot) ${innerSlots.map((slot) => `${slot}: disable inner${slot};`).join(" ")} endcase
      end
  end
endtask

task obey; case (op)
  ${OP.nothing}: ;
  ${OP.count}: left[id] = word[95:32];
  ${OP.alarm}: begin alarms++; alarm <= #(word[95:32]) alarms; end
  ${OP.prefetch}: begin prefetched[word[39:32]] = id; prefetches = word[127:96]; end
  ${OP.watch}, ${OP.unwatch}: access;
  default: begin
    if (op == ${OP.remaining}) $fwrite(answers, "%0d", left[id]);
    else begin out = answers; access; out = 1; end
    $fdisplay(answers);
    $fflush(answers);
  end
endcase endtask

always @(alarm) if (alarm) due = 1;

initial begin
  $timeformat(${scale.exponent}, 0, "", 20);
  answers = $fopen("/dev/fd/3", "w+");
  if ($value$plusargs("${WAVEFORM_PLUSARG}%s", waveform)) begin
    $dumpfile(waveform);
    $dumpvars(0, ${reference({ path: [top] })});
  end
  forever begin
    if (queued || wants_read_write) begin
      ${"if (!due) begin round <= !round; @(round or due);\n".repeat(SETTLING_ROUNDS)}${"end ".repeat(SETTLING_ROUNDS)}
      #0 if (!due) begin
        if (queued) while (queued) begin word = writes.pop_front(); head = word; id = head[31:8]; op = head; if (op != ${OP.write}) perform; else begin ${access} end queued--; end
        else begin is_read_write = 1; due = 1; end
      end
    end else wait (due);
    // Edges of the same moment make one pause.
    if (due) begin
      #0 #0 $write(${report(REPORT.pause, "%0d %b %0d")}, $time, is_read_write, expired);
      op = ${OP.read};
      for (slot = 0; slot != prefetches; slot++) begin id = prefetched[slot]; ${access} end
      $display;
      $fflush(1);
      due = 0;
      is_read_write = 0;
      expired = -1;
      do begin
        if ($fscanf(32'h8000_0000, "%h", word) != 1) begin $finish(0); wait (0); end
        head = word;
        if (head[7:0] == ${OP.binary}) begin offset = $fscanf(32'h8000_0000, "%b", word); head = word; end
        op = head;
        if (op >= ${OP.select}) begin writes.push_back(word); queued++; end
        else begin id = head[31:8]; obey; end
      end while (!head[${Math.log2(RUN_FLAGS.run)}]);
      wants_read_write = head[${Math.log2(RUN_FLAGS.readWrite)}];
      if (head[${Math.log2(RUN_FLAGS.stepIn)}]) #1;
    end
  end
end

// The heartbeats grow apart, so that they cost little, and so that they soon reach the end of time if nothing else happens.
initial begin
  while ($time < 64'd${END_OF_TIME}) #($time / 8 + 100000) beat;
  $display(${report(REPORT.starved)});
  $finish(0);
end

final $display(${report(REPORT.end, "%0d")}, $time);
endmodule
`;
}
