import { existsSync } from "node:fs";
import { join } from "node:path";
import { licencesOf } from "./bundled-packages.js";

const SOURCES = ["main.ts", "page.css"].map((name) => `./toolkit/commands/explorer/browser/${name}`);

/**
 * The script and the style sheet that the explorer's `--html` copies into each page.
 * @param {typeof import("esbuild")} esbuild
 * @param {string} root
 * @returns {Promise<{ path: string, contents: Uint8Array }[]>}
 */
export async function explorerPage(esbuild, root) {
  if (!existsSync(join(root, SOURCES[0]))) return [];
  const { outputFiles, metafile } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: SOURCES,
    outdir: join(root, "dist", "explorer-page"),
    bundle: true,
    minify: true,
    metafile: true,
    platform: "browser",
    format: "iife",
    target: "es2022",
    write: false,
    logLevel: "warning",
  });
  // A page is passed around by itself, so it carries the licences of what it holds. A browser would drop any carriage return.
  const notice = `/*\n${licencesOf(root, Object.keys(metafile.inputs)).replaceAll("\r", "")}*/\n`;
  return outputFiles.map(({ path, text }) => ({
    path,
    contents: Buffer.from(path.endsWith(".js") ? text + notice : text),
  }));
}
