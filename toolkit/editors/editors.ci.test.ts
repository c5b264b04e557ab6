import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { unzipSync } from "fflate";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import { packageRoot } from "../host/files/package-root.js";

const PROGRAM = `component main() -> (out: 8) {
  cells { total = std_reg(8); }
  wires {
    /* é🙂 */ out = totl.out;
    total.in = 8'd1;
    done = go;
  }
  control {}
}
`;

const SESSION = `
vim.cmd("edit main.futil")
vim.wait(100000, function() return #vim.diagnostic.get(0) > 0 end, 50)
local problem = vim.diagnostic.get(0)[1]
local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 4, character = 5 } }
local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/definition", params, 100000))
local function group(line, column) return vim.fn.synIDattr(vim.fn.synID(line, column, 1), "name") end
io.stdout:write(vim.fn.json_encode({
  message = problem.message,
  marked = vim.fn.getline(problem.lnum + 1):sub(problem.col + 1, problem.end_col),
  definition = reply.result.range.start,
  groups = { group(1, 1), group(2, 19), group(4, 8), group(5, 11), group(5, 18) },
}))
`;

/** The set-up that the docs give in a language. */
function documented(language) {
  const page = readFileSync(join(packageRoot(), "docs", "editors.md"), "utf8");
  return page.split(`\`\`\`${language}\n`)[1].split("```")[0].replace("/path/to/calyx-toolkit", packageRoot());
}

/** Runs an editor in a folder of `files`, with the server on its PATH, and gives what it prints. */
function runEditor(command, argv, files) {
  const folder = scratchFolder(files);
  mkdirSync(join(folder, "bin"));
  symlinkSync(join(packageRoot(), "dist", "bin", "calyx-lsp.js"), join(folder, "bin", "calyx-lsp"));
  const env = { HOME: folder, LANG: "C.UTF-8", PATH: join(folder, "bin") + delimiter + process.env.PATH };
  return execFileSync(command, argv, { cwd: folder, env, encoding: "utf8", stdio: "pipe", timeout: 100_000 });
}

test("Neovim, set up as the docs say, shows an error, finds a definition and highlights", () => {
  const files = { "init.lua": documented("lua"), "session.lua": SESSION, "main.futil": PROGRAM };
  const argv = ["--headless", "-n", "-u", "init.lua", "-c", "luafile session.lua", "-c", "qall!"];
  expect(JSON.parse(runEditor("nvim", argv, files))).toEqual({
    message: "main has no cell named totl\nhelp: did you mean total?",
    marked: "totl",
    definition: { line: 1, character: 10 },
    groups: ["futilStructure", "futilType", "futilComment", "futilPort", "futilNumber"],
  });
});

// In batch mode nothing runs the hook that follows a command, or starts Flymake.
const EMACS_SESSION = `
(find-file "main.futil")
(run-hooks 'post-command-hook)
(while (not (eglot-current-server)) (accept-process-output nil 0.05))
(flymake-start)
(while (not (flymake-diagnostics)) (accept-process-output nil 0.05))
(let ((problem (car (flymake-diagnostics))))
  (princ (buffer-substring (flymake-diagnostic-beg problem) (flymake-diagnostic-end problem))))
(search-forward "total")
(eglot-rename "sum")
(save-buffer)
(princ (with-temp-buffer (insert-file-contents-literally "main.futil") (decode-coding-string (buffer-string) 'utf-8-unix)))
`;

const EMACS = ["--batch", "-f", "package-initialize"];

test("Emacs, set up as the docs say, marks an error and renames, in a file with a BOM and CRLF", ({ skip }) => {
  skip(spawnSync("emacs", [...EMACS, "-l", "eglot"]).status !== 0, "Emacs or Eglot is not installed");
  const saved = `\ufeff${PROGRAM.replaceAll("\n", "\r\n")}`;
  const files = { "init.el": documented("elisp"), "session.el": EMACS_SESSION, "main.futil": saved };
  const printed = runEditor("emacs", [...EMACS, "-l", "init.el", "-l", "session.el"], files);
  expect(printed).toBe(`totl${saved.replaceAll("total", "sum")}`);
});

test("the .vsix holds every file that its manifests name", () => {
  const path = join(scratchFolder(), "calyx.vsix");
  execFileSync("npm", ["run", "vsix", "--", path], { cwd: packageRoot() });
  const files = unzipSync(readFileSync(path));
  const text = (name) => Buffer.from(files[name]).toString();
  for (const name of ["[Content_Types].xml", "extension.vsixmanifest"]) new SaxesParser().write(text(name)).close();
  const named = [...text("extension/package.json").matchAll(/"\.\/(.+?)"/g)].map(([, name]) => `extension/${name}`);
  expect(named).toHaveLength(3);
  expect(Object.keys(files)).toEqual(expect.arrayContaining(named));
  const needed = [...text("extension/extension.cjs").matchAll(/require\("(vscode[^"]*)"\)/g)].map(([, name]) => name);
  expect(new Set(needed)).toEqual(new Set(["vscode"]));
});
