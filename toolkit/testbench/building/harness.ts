/**
 * The Verilog that serves the protocol. It is a second root beside the design and reaches every signal by its
 * hierarchical name, so the design keeps its own paths and needs no wrapper.
 */
import { counterOf, EDGE, type Edge, MARK, MOST_PREFETCHED, OP, REPORT, RUN_FLAGS } from "../simulator/protocol.js";
import { END_OF_TIME, type TimeScale, timeLiteral } from "../time-scale.js";
import { canBeClock, type Declaration, isDriven } from "./hierarchy.js";

export const HARNESS_MODULE = "calyx_testbench$harness";

/** Verilog cannot tell when non-blocking assignments have stopped causing others, so writes wait this many rounds. */
const SETTLING_ROUNDS = 8;
const CYCLES_PER_HEARTBEAT = 1024;
const GROUP_SIZE = 64;

/** What the listing of a design does not tell, and the compiler's complaints about a harness do. */
export interface Corrections {
  /** The arrays of several dimensions, by id. */
  readonly dimensions: Record<number, number>;
  readonly enums: number[];
  /** Signals that Icarus cannot reach by name. */
  readonly unreachable: number[];
}

/** Ends each line that names a signal, so that a complaint about the line leads back to it. */
export const SIGNAL_TAG = /\/\/ (\d+)$/;

function reference({ path }: Pick<Declaration, "path">): string {
  const parts = path.map((name, depth) => {
    const [, base, index = ""] = (depth < path.length - 1 && /^(.+)(\[-?\d+\])$/.exec(name)) || [name, name];
    return `\\${base} ${index}`;
  });
  return parts.join(".");
}

function report(letter: string, format = ""): string {
  const mark = [...MARK].map((each) => `\\${each.charCodeAt(0).toString(8).padStart(3, "0")}`).join("");
  return `"${mark}${letter}${format}"`;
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
  const count = canBeClock(declaration)
    ? countChange((edge) => String(counterOf(id, edge)), `last${id}`)
    : `changed(${counterOf(id, EDGE.falling)}, last${id}[0]);`;
  return `reg [${width - 1}:0] copy${id}, last${id}, forced${id};
always @(copy${id}) ${direction === "input" ? "" : "#0"} if (copy${id} !== last${id}) begin last${id} = copy${id}; ${count} end`;
}

function assignment(declaration: Declaration, value: string, isEnum = false): string {
  const [name, { id }] = [reference(declaration), declaration];
  if (isDriven(declaration)) return `driver${id} = ${value};`;
  if (declaration.isNet) return `$deposit(${name}, ${value});`;
  // An enum takes no plain number, but a variable keeps what was forced on it.
  return isEnum
    ? `begin forced${id} = ${value}; force ${name} = forced${id}; release ${name}; end`
    : `${name} = ${value};`;
}

function driver(declaration: Declaration): string {
  const { id, width } = declaration;
  return `reg [${width - 1}:0] driver${id} = 'z; assign ${reference(declaration)} = driver${id}; // ${id}`;
}

function clockGenerator(declaration: Declaration): string {
  const { id } = declaration;
  const set = (level: number): string => assignment(declaration, `1'b${level}`);
  return `reg [63:0] half${id}; reg first${id}, runs${id} = 0;
always begin : clock${id}
  wait (runs${id}) #0;
  if (!first${id}) begin ${set(0)} #(half${id}); end // ${id}
  forever begin repeat (${CYCLES_PER_HEARTBEAT}) begin ${set(1)} #(half${id}) ${set(0)} #(half${id}); end beat; end // ${id}
end`;
}

function vectorCases(declaration: Declaration, isEnum: boolean): string[] {
  const { id, width } = declaration;
  const [name, data] = [reference(declaration), `word[${95 + width}:96]`];
  const clock = [
    `${OP.startClock}: begin half${id} = word[159:96]; first${id} = word[32]; runs${id} = 1; end`,
    `${OP.stopClock}: begin runs${id} = 0; disable clock${id}; end`,
  ];
  return [
    `${OP.report}: $write(" %b", ${name});`,
    `${OP.write}: ${assignment(declaration, data, isEnum)}`,
    `${OP.read}: $fwrite(answers, "%b", ${name});`,
    `${OP.watch}: begin force copy${id} = ${name}; last${id} = ${name}; end`,
    `${OP.unwatch}: release copy${id};`,
    `${OP.force}: begin forced${id} = ${data}; force ${name} = forced${id}; end`,
    `${OP.release}: release ${name};`,
    ...(canBeClock(declaration) ? clock : []),
  ];
}

function arrayCases(declaration: Declaration, dimensions: number, isEnum: boolean): string[] {
  const name = reference(declaration);
  const sizes = Array.from({ length: dimensions }, (_, index) => `$size(${name}, ${index + 1})`);
  const lows = sizes.map((size) => size.replace("$size", "$low"));
  const indices = sizes.map(
    (size, index) => `[${lows[index]} + ${["offset", ...sizes.slice(index + 1)].join(" / ")} % ${size}]`,
  );
  const word = name + (dimensions === 1 ? `[offset + (${declaration.words?.lowest})]` : indices.join(""));
  const bounds = sizes.map((size, index) => `$fwrite(answers, "%0d:%0d ", ${lows[index]}, ${size});`);
  return [
    `${OP.read}: begin offset = word[63:32]; repeat (word[127:96]) begin $fwrite(answers, "%b ", ${word}); offset++; end end`,
    ...(dimensions > 1 ? [`${OP.bounds}: begin ${bounds.join(" ")} end`] : []),
    ...(declaration.isNet || isEnum
      ? []
      : [`${OP.write}: begin offset = word[63:32]; ${word} = word[${95 + declaration.width}:96]; end`]),
  ];
}

/** A binary search on the id, since vvp tries the items of a `case` one by one. */
function dispatch(branches: readonly (readonly [firstId: number, statement: string])[]): string {
  if (branches.length < 2) return branches[0]?.[1] ?? ";";
  const [below, above] = [branches.slice(0, branches.length >> 1), branches.slice(branches.length >> 1)];
  return `if (id < ${above[0][0]}) ${dispatch(below)}\nelse ${dispatch(above)}`;
}

function cases(declaration: Declaration, { dimensions, enums }: Corrections): string {
  const { id, words } = declaration;
  const isEnum = enums.includes(id);
  const items = words ? arrayCases(declaration, dimensions[id] ?? 1, isEnum) : vectorCases(declaration, isEnum);
  return `case (op)\n${items.map((line) => `${line} // ${id}\n`).join("")}endcase`;
}

/** A scope with all that serves some signals. iverilog takes time quadratic in the names of one scope. */
function group(declarations: readonly Declaration[], corrections: Corrections): string {
  const parts = [
    ...declarations.filter(({ words }) => !words).map(watcher),
    ...declarations.filter(isDriven).map(driver),
    ...declarations.filter(canBeClock).map(clockGenerator),
  ];
  return `if (1) begin : group${declarations[0].id}
${parts.join("\n")}
task serve; ${dispatch(declarations.map((each) => [each.id, cases(each, corrections)]))} endtask
end`;
}

export function harness(top: string, all: readonly Declaration[], scale: TimeScale, corrections: Corrections): string {
  const unreachable = new Set(corrections.unreachable);
  const declarations = all.filter(({ id }) => !unreachable.has(id));
  const wordBits = 96 + declarations.reduce((widest, { width }) => Math.max(widest, width), 64);
  const groups = Array.from({ length: Math.ceil(declarations.length / GROUP_SIZE) }, (_, index) =>
    declarations.slice(index * GROUP_SIZE, (index + 1) * GROUP_SIZE),
  );
  // Written out where it runs in every cycle, as a call costs vvp a thread.
  const access = dispatch(groups.map(([{ id }]) => [id, `group${id}.serve;`]));
  const tick = timeLiteral(scale.tickExponent);
  return `\`resetall
\`timescale ${tick}/${tick}
module ${HARNESS_MODULE};
reg [${wordBits - 1}:0] word, writes[$];
reg [31:0] head;
reg [3:0] op;
reg [23:0] id, prefetched[0:${MOST_PREFETCHED - 1}];
bit [63:0] left[0:${counterOf(all.length, EDGE.falling)}];
reg [63:0] alarm = 0, alarms = 0;
reg due = 0, round = 0, wants_read_write = 1, is_read_write = 0;
integer answers, offset, slot, prefetches = 0, queued = 0, expired = -1;
string waveform;

task beat; begin $display(${report(REPORT.heartbeat)}); $fflush(1); end endtask
task report(input integer counter); $display(${report(REPORT.counter, "%0d")}, counter); endtask

task automatic changed(input integer first, input level); begin ${countChange((edge) => `first + ${edge}`, "level")} end endtask

${groups.map((each) => group(each, corrections)).join("\n")}

task access; ${access} endtask

task obey; case (op)
  ${OP.nothing}: ;
  ${OP.count}: left[id] = word[95:32];
  ${OP.alarm}: begin alarms++; alarm <= #(word[95:32]) alarms; end
  ${OP.prefetch}: begin prefetched[word[39:32]] = id; prefetches = word[127:96]; end
  ${OP.watch}, ${OP.unwatch}: access;
  default: begin
    if (op == ${OP.remaining}) $fwrite(answers, "%0d", left[id]); else access;
    $fdisplay(answers);
    $fflush(answers);
  end
endcase endtask

always @(alarm) if (alarm) due = 1;

initial begin
  $timeformat(${scale.exponent}, 0, "", 20);
  answers = $fopen("/dev/fd/3", "w+");
  if ($value$plusargs("calyx_testbench_waveform=%s", waveform)) begin
    $dumpfile(waveform);
    $dumpvars(0, ${reference({ path: [top] })});
  end
  forever begin
    if (queued || wants_read_write) begin
      ${"if (!due) begin round <= !round; @(round or due);\n".repeat(SETTLING_ROUNDS)}${"end ".repeat(SETTLING_ROUNDS)}
      #0 if (!due) begin
        if (queued) while (queued) begin word = writes.pop_front(); head = word; id = head[31:8]; op = head; ${access} queued--; end
        else begin is_read_write = 1; due = 1; end
      end
    end else wait (due);
    // Edges of the same moment make one pause.
    if (due) begin
      #0 #0 $write(${report(REPORT.pause, "%0d %b %0d")}, $time, is_read_write, expired);
      op = ${OP.report};
      for (slot = 0; slot != prefetches; slot++) begin id = prefetched[slot]; ${access} end
      $display;
      $fflush(1);
      due = 0;
      is_read_write = 0;
      expired = -1;
      do begin
        if ($fscanf(32'h8000_0000, "%h", word) != 1) begin $finish; wait (0); end
        head = word;
        if (head[7:0] == ${OP.binary}) begin offset = $fscanf(32'h8000_0000, "%b", word); head = word; end
        op = head;
        if (op >= ${OP.write}) begin writes.push_back(word); queued++; end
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
  $finish;
end

final $display(${report(REPORT.end, "%0d")}, $time);
endmodule
`;
}
