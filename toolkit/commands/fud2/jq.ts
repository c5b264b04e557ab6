/** Filters results by the `jq` on PATH or, where that is missing or would change a number, by the one in jq-wasm. */
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import type { Io } from "../../host/command/io.js";
import { packageRoot } from "../../host/files/package-root.js";
import { readSource } from "../../host/files/read-source.js";
import { findTool } from "../../host/processes/find-tool.js";
import { quoteOutput, runTool, type ToolOptions } from "../../host/processes/run-tool.js";
import type { Job } from "./operation.js";

/** It runs in a process of its own, since nothing else can interrupt a filter that does not end. */
const RUN_WASM = `const [library, filter] = process.argv.slice(1);
require(library).raw(require("node:fs").readFileSync(0, "utf8"), filter).then(({ stdout, stderr, exitCode }) => {
  if (stdout) process.stdout.write(stdout + "\\n");
  if (stderr) process.stderr.write(stderr + "\\n");
  process.exitCode = exitCode;
}, ({ message }) => { console.error(message); process.exitCode = 2; });`;

/** jq would take a leading dash for the start of an option. */
function asOperand(filter: string): string {
  return filter.startsWith("-") ? ` ${filter}` : filter;
}

export function jqCommand({ settings }: Job): string[] {
  const [file, filter = "."] = [settings.get("jq.file"), settings.get("jq.expr")];
  return file === undefined ? ["jq", asOperand(filter)] : ["jq", "-f", file.startsWith("-") ? `./${file}` : file];
}

function wasmCommand({ settings }: Job, cwd: string): string[] {
  const file = settings.get("jq.file");
  const filter = file === undefined ? (settings.get("jq.expr") ?? ".") : readSource(resolve(cwd, file), file).text;
  const library = createRequire(join(packageRoot(), "package.json")).resolve("jq-wasm");
  return [process.execPath, "-e", RUN_WASM, "--", library, asOperand(filter)];
}

/** Before 1.7, jq reads every number as a double and prints it afresh. That leaves only small integers as they are. */
async function keepsNumbers(json: string, options: ToolOptions): Promise<boolean> {
  const tokens = json.match(/"(?:[^"\\]|\\.)*"|\d[\d.eE+-]*/g) ?? [];
  if (tokens.every((token) => token.startsWith('"') || /^\d{1,15}$/.test(token))) return true;
  return !/^jq-1\.[0-6]\b/.test((await runTool(["jq", "--version"], options)).stdout);
}

export async function runJq(job: Job, json: string, io: Io): Promise<string> {
  const options = { cwd: io.cwd, env: io.env, signal: io.interruption(), isSingleProcess: true };
  const isInstalled = findTool("jq", io.env) !== undefined;
  const command = isInstalled && (await keepsNumbers(json, options)) ? jqCommand(job) : wasmCommand(job, io.cwd);
  const { succeeded, ending, stdout, stderr } = await runTool(command, { ...options, input: json });
  if (!succeeded) fail(`jq failed with ${ending}${quoteOutput(stderr)}`);
  io.stderr.write(stderr);
  return stdout;
}
