/** Draws docs/explorer.svg from the real command's screen. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { PseudoTerminal } from "./pseudo-terminal.js";
import { pictureOf } from "./terminal-picture.js";

const program = "matrix-multiply.futil";
const command = [
  join(packageRoot(), "dist", "bin", "calyx-pass-explorer.js"),
  program,
  "--data",
  `${program}.data`,
  "-b",
  "static-promotion",
];
const terminal = new PseudoTerminal(command, {
  cwd: join(packageRoot(), "suites", "correctness"),
  width: 118,
  height: 34,
});
await terminal.waitFor("Stopped at a breakpoint");
terminal.type("\x1b[F");
await terminal.waitFor(/remarks[\s\S]*cycles \d+→\d+/);
await terminal.waitFor(/default-assigns +\+[\s\S]*cycles \d+→\d+/);
const picture = pictureOf(terminal, "calyx-pass-explorer, stopped before static-promotion");
terminal.type("q");
await terminal.exited;
writeFileSync(join(packageRoot(), "docs", "explorer.svg"), picture);
