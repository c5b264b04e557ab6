import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { makeTemporaryFolder, removeFolder, temporaryRoot } from "../../toolkit/host/files/temporary-folder.js";

/** For unit tests: a new folder that holds `files` and is removed when the running test ends. */
export function scratchFolder(files: Readonly<Record<string, string | Uint8Array>> = {}): string {
  const folder = realpathSync(makeTemporaryFolder("calyx-test", temporaryRoot(process.env)));
  onTestFinished(() => removeFolder(folder));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
