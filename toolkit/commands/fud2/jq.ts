import { fail, warning } from "../../../compiler/diagnostics/diagnostic.js";
import type { Io } from "../../host/command/io.js";
import { printDiagnostics } from "../../host/command/report-failure.js";
import { quoteOutput, runTool } from "../../host/processes/run-tool.js";
import type { Job } from "./operation.js";
import { hidesWarnings } from "./warnings.js";

export function jqCommand({ settings }: Job): string[] {
  const [file, filter = "."] = [settings.get("jq.file"), settings.get("jq.expr")];
  // jq would take a leading dash for the start of an option.
  if (file !== undefined) return ["jq", "-f", file.startsWith("-") ? `./${file}` : file];
  return ["jq", filter.startsWith("-") ? ` ${filter}` : filter];
}

function holdsLargeInteger(json: string): boolean {
  return (json.match(/(?<![\w."-])-?\d{16,}(?![\w."])/g) ?? []).some((text) => !Number.isSafeInteger(Number(text)));
}

export async function runJq(job: Job, json: string, io: Io): Promise<string> {
  const options = { cwd: io.cwd, env: io.env, signal: io.interruption(), isSingleProcess: true };
  const { succeeded, ending, stdout, stderr } = await runTool(jqCommand(job), { ...options, input: json });
  if (!succeeded) fail(`jq failed with ${ending}${quoteOutput(stderr)}`);
  io.stderr.write(stderr);
  if (
    !hidesWarnings(job) &&
    holdsLargeInteger(json) &&
    /^jq-1\.[0-6]\b/.test((await runTool(["jq", "--version"], options)).stdout)
  ) {
    const help = "use jq 1.7 or later, or --to dat";
    printDiagnostics(
      [warning("this jq rounds integers past 2^53, and the results hold some", undefined, { help })],
      io,
    );
  }
  return stdout;
}
