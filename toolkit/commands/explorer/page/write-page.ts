import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Io } from "../../../host/command/io.js";
import { packageRoot } from "../../../host/files/package-root.js";
import { refuseToOverwrite } from "../../../host/files/refuse-to-overwrite.js";
import { writeOutput } from "../../../host/files/write-output.js";
import { visibleLines } from "../../../terminal/diff/visible-text.js";
import { nameEntry } from "../print.js";
import type { Session } from "../session.js";
import { collectPage } from "./collect.js";
import type { PageData } from "./page-data.js";

/**
 * The program's text appears only in the JSON, where no `<` is left to end its element, and the script shows it only as
 * text. The policy lets nothing run or load but this script and this style sheet.
 */
function htmlOf(data: PageData): string {
  const [script, style] = ["main.js", "page.css"].map((name) =>
    readFileSync(join(packageRoot(), "dist", "explorer-page", name), "utf8"),
  );
  const allow = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  const json = JSON.stringify(data, (_, value) => (typeof value === "string" ? visibleLines(value) : value));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allow(script)}; style-src ${allow(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>calyx-pass-explorer</title>
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript to show the passes.</noscript>
<script type="application/json" id="data">${json.replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** The page is written even if a pass fails or changes the results, since that is what a bug report shows. The status is then 1. */
export async function writePage(session: Session, file: string, io: Io): Promise<number> {
  const inputs = session.tracks.flatMap(({ settings, overview }) => [
    settings.file,
    settings.data,
    settings.executable,
    ...(settings.plugins ?? []),
    ...overview.files,
  ]);
  refuseToOverwrite(file, inputs, io.cwd, "--html");
  const data = await collectPage(session);
  writeOutput(file, htmlOf(data), io);
  const faults = data.steps.flatMap(({ failure, altersResults }, index) => {
    if (failure !== undefined) return `the pass ${nameEntry(session, index)} fails:\n${failure}`;
    return altersResults ? `the results change at ${nameEntry(session, index)}\n` : [];
  });
  for (const fault of faults) io.stderr.write(fault);
  return faults.length > 0 ? 1 : 0;
}
