/** From the options to something that can be run, under either simulator. */
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { Outline } from "../../simulation/simulators/verilog-text/outline.js";
import { refuse, show, TestbenchError } from "../errors.js";
import { type SimulateOptions, sourceName } from "../options.js";
import type { Launcher } from "../simulator/launcher.js";
import { declarationsOf } from "../verilog/packed-types.js";
import type { BuiltDesign } from "./built-design.js";
import { fingerprint, openCache } from "./cache.js";
import { ICARUS } from "./icarus/build.js";
import { gatherSources } from "./sources.js";
import { toolIdentity } from "./toolchain.js";
import { checkLine, literal } from "./verilog-arguments.js";

function onlyRoot(outline: Outline): string {
  const roots = outline.roots();
  if (roots.length === 0) throw new TestbenchError("compile", "the sources have no top module that ends in endmodule");
  return roots.length === 1
    ? roots[0]
    : refuse(`the sources have several top modules: ${roots.join(", ")}`, "choose one with the option top");
}

/** Each simulator, and each version of one, has its own way to report a wrong name. Some only warn. */
function checkParameters(outline: Outline, top: string, names: readonly string[]): void {
  if (names.length === 0 || !outline.units.has(top)) return;
  const { parameters } = declarationsOf(outline, top);
  for (const name of names)
    if (!parameters.includes(name) || !/^[A-Za-z_][\w$]*$/.test(name))
      refuse(
        `${top} has no parameter named ${/^\w+$/.test(name) ? name : show(name)} that can be set`,
        suggestName(name, parameters),
      );
}

/** `folder` is an empty one to work in. */
export async function buildDesign(
  options: SimulateOptions,
  cwd: string,
  folder: string,
  launcher: Launcher,
): Promise<BuiltDesign> {
  const toolchain = options.simulator === "verilator" ? (await import("./verilator/build.js")).VERILATOR : ICARUS;
  const sources = await gatherSources(options, cwd);
  const workplace = { options, cwd, folder, sources };
  const outline = new Outline(await toolchain.preprocess(workplace));
  const top = checkLine("the option top", sources.calyx?.name ?? options.top ?? onlyRoot(outline));
  const parameters = Object.entries(options.parameters ?? {}).map(([name, value]) => [name, literal(name, value)]);
  checkParameters(outline, top, Object.keys(options.parameters ?? {}));
  const content = fingerprint(
    toolIdentity(toolchain.compiler),
    options.sources.map(sourceName),
    outline.text,
    top,
    parameters,
  );
  try {
    const build = await toolchain.build({
      ...workplace,
      top,
      outline,
      cache: openCache(options.cache, cwd),
      content,
      launcher,
    });
    return Object.assign(build, { cwd, outline, calyx: sources.calyx });
  } catch (problem) {
    const advice = !outline.units.has(top) && suggestName(top, outline.units.keys());
    if (!(problem instanceof TestbenchError) || problem.kind !== "compile" || !advice) throw problem;
    throw new TestbenchError("compile", `${problem.message}\n  help: ${advice}`);
  }
}
