/** The packages that are copied into dist/. runt or fud2 needs them on most runs, and Node is slow to load their many files. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const BUNDLED = ["commander", "diff", "fast-glob", "jsonc-parser", "picocolors", "shlex", "smol-toml", "unbash"];

/** Some of them are CommonJS, and require Node's own modules. */
export const REQUIRE_BANNER =
  'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);';

/**
 * @param {{ dependencies?: object, devDependencies?: object }} manifest
 * @returns {string[]} The packages that stay outside dist/.
 */
export function externalPackages({ dependencies, devDependencies }) {
  return Object.keys({ ...dependencies, ...devDependencies }).filter((name) => !BUNDLED.includes(name));
}

/**
 * @param {string} root
 * @param {string[]} inputs The files that went into a build, from the root.
 * @returns {string} The licence of each package among them.
 */
export function licencesOf(root, inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().flatMap((folder) =>
    readdirSync(join(root, folder))
      .filter((name) => /^licen[cs]e/i.test(name))
      .map(
        (name) => `== ${folder.replace(/^.*node_modules\//, "")}\n\n${readFileSync(join(root, folder, name), "utf8")}`,
      ),
  );
  return notices.join("\n");
}
