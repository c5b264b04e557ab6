/** The size and speed of a design, from Yosys's synthesis for Xilinx 7-series parts. Nothing is placed or routed. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inTemporaryFolder, temporaryRoot, workIn } from "../../host/files/temporary-folder.js";
import { failRun } from "../../host/processes/run-failure.js";
import { quoteOutput, runTool, type ToolOptions } from "../../host/processes/run-tool.js";
import { type Area, areaOf } from "./area.js";

export const YOSYS = "yosys";

export interface SynthesisOptions extends Pick<ToolOptions, "env" | "signal" | "onCommand"> {
  /** The module to synthesise; `main` by default. */
  readonly top?: string;
  /** Keeps the modules apart, to give each instance's area. Logic is then not optimised across them. */
  readonly keepsHierarchy?: boolean;
  /** An existing folder to work in and leave the files in, in place of a temporary one. */
  readonly folder?: string;
}

export interface Synthesis {
  /** Such as "Yosys 0.23". */
  readonly tool: string;
  readonly area: Area;
  /** Each instance by its dotted path from the top, with all that is inside it. */
  readonly instances: ReadonlyMap<string, { readonly module: string; readonly area: Area }>;
  /** The delay of the cells on the longest path, in nanoseconds, without their wiring. */
  readonly longestPath: number;
}

/** The part of Yosys's JSON that is read. */
interface Netlist {
  readonly creator: string;
  readonly modules: Record<string, NetlistModule | undefined>;
}

interface NetlistModule {
  readonly attributes: Record<string, string | undefined>;
  readonly cells: Record<string, { readonly type: string }>;
}

const FILES = { design: "synth-design.sv", netlist: "synth-netlist.json", timing: "synth-timing.txt" };

export function yosysCommand({ top = "main", keepsHierarchy }: Omit<SynthesisOptions, "env">): string[] {
  // The script is text, in which any other character could start a new command.
  if (!/^[\w$'-]+$/.test(top)) failRun("unsupported", `Yosys cannot take a top module named ${top}`);
  const script = [
    `read_verilog -sv ${FILES.design}`,
    `synth_xilinx ${keepsHierarchy ? "" : "-flatten "}-noiopad -top \\${top}`,
    "hierarchy -purge_lib",
    `write_json ${FILES.netlist}`,
    "flatten",
    "read_verilog -lib -specify -overwrite +/xilinx/cells_sim.v",
    `tee -o ${FILES.timing} sta`,
  ];
  return [YOSYS, "-q", "-p", script.join("; ")];
}

function instancesOf({ modules }: Netlist, top: string): Synthesis["instances"] {
  const instances = new Map<string, { module: string; area: Area }>();
  // The depth is at most the compiler's limit on nested components.
  const visit = (path: string, type: string): Map<string, number> => {
    // Yosys spells a module's parameters around its name: $paramod\NAME\WIDTH=…, or $paramod$HASH\NAME.
    const instance = { module: type.split("\\")[1] ?? type, area: areaOf(new Map()) };
    instances.set(path, instance);
    const counts = new Map<string, number>();
    for (const [name, cell] of Object.entries(modules[type]?.cells ?? {})) {
      const { blackbox, whitebox } = modules[cell.type]?.attributes ?? { blackbox: "1" };
      const inside = blackbox || whitebox ? [[cell.type, 1] as const] : visit(`${path}.${name}`, cell.type);
      for (const [each, count] of inside) counts.set(each, (counts.get(each) ?? 0) + count);
    }
    instance.area = areaOf(counts);
    return counts;
  };
  visit(top, top);
  return instances;
}

async function synthesizeIn(folder: string, verilog: string, options: SynthesisOptions): Promise<Synthesis> {
  writeFileSync(join(folder, FILES.design), verilog);
  // Yosys's own temporary files go where they are cleaned up.
  const env = { ...options.env, TMPDIR: "." };
  const { succeeded, ending, stdout, stderr } = await runTool(yosysCommand(options), { ...options, env, cwd: folder });
  const log = stderr + stdout;
  if (!succeeded)
    failRun(
      "build",
      `yosys could not synthesise the design (${ending})${quoteOutput(/^.*ERROR[\s\S]*/m.exec(log)?.[0] ?? log)}`,
    );
  const netlist: Netlist = JSON.parse(readFileSync(join(folder, FILES.netlist), "utf8"));
  const instances = instancesOf(netlist, options.top ?? "main");
  const [{ area }] = instances.values();
  const picoseconds = /Latest arrival time in .* is (\d+)/.exec(readFileSync(join(folder, FILES.timing), "utf8"))?.[1];
  return { tool: netlist.creator.replace(/ \(.*/, ""), area, instances, longestPath: Number(picoseconds ?? 0) / 1000 };
}

/** `verilog` is best made with `--synthesis -p external`: logic that reaches no port of the top module is removed. */
export function synthesize(verilog: string, options: SynthesisOptions): Promise<Synthesis> {
  const work = (folder: string): Promise<Synthesis> => synthesizeIn(folder, verilog, options);
  return options.folder === undefined
    ? inTemporaryFolder("calyx-synth", temporaryRoot(options.env), work)
    : workIn(options.folder, work);
}
