/** `fud2 config` and `fud2 register`, which read and change fud2.toml. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fail, type SourceFile } from "../../../../compiler/diagnostics/diagnostic.js";
import { createParser, parseArguments } from "../../../host/command/arguments.js";
import type { Io } from "../../../host/command/io.js";
import { splitWords } from "../../../host/compiling/flag-string.js";
import { readSource } from "../../../host/files/read-source.js";
import { workIn } from "../../../host/files/temporary-folder.js";
import { writeFile } from "../../../host/files/write-output.js";
import { requireTool } from "../../../host/processes/find-tool.js";
import { BUILT_IN_GRAPH } from "../graph.js";
import { isRhai, RHAI_ADVICE, withPlugins } from "../plugins.js";
import { configPath, parseConfig, pluginsIn, readConfig } from "./config-file.js";
import { withKey } from "./edit-toml.js";

const EXAMPLES = [
  "fud2 config key dahlia ~/dahlia/fuse       store a key",
  "fud2 config key calyx.args -- '-p no-opt'  store a value that starts with a dash",
  "fud2 config key dahlia -d                  remove a key",
  "fud2 register my-operations.mjs            load a plugin in every run",
];

const USAGE = "config edit [-e EDITOR] | config print-path | config key KEY [VALUE] [-d] | register FILE";

function configFile(io: Io): SourceFile {
  const path = configPath(io) ?? fail("cannot tell where fud2.toml is, since neither XDG_CONFIG_HOME nor HOME is set");
  return existsSync(path) ? readSource(path) : { name: path, text: "" };
}

const makeFolderFor = (path: string): Promise<unknown> =>
  workIn(dirname(path), (folder) => mkdirSync(folder, { recursive: true }));

async function store(
  { name, text }: SourceFile,
  key: string,
  value: string | string[] | undefined,
  io: Io,
): Promise<void> {
  const changed = withKey(text, key, value, name);
  if (changed === text) return;
  await makeFolderFor(name);
  writeFile(name, changed, io.cwd);
}

async function edit(editor: string | undefined, io: Io): Promise<void> {
  const { name } = configFile(io);
  const [program, ...words] = splitWords("the editor", editor ?? (io.env.EDITOR || ""));
  if (program === undefined) fail("$EDITOR is not set", undefined, { help: `give -e EDITOR, or open ${name}` });
  await makeFolderFor(name);
  const options = { cwd: io.cwd, env: io.env, stdio: "inherit" } as const;
  if (spawnSync(requireTool(program, io.env, io.cwd), [...words, name], options).status !== 0)
    fail(`${program} failed`);
}

async function keyCommand(key: string, value: string | undefined, deletes: boolean, io: Io): Promise<void> {
  const file = configFile(io);
  const entries = await parseConfig(file);
  if (deletes && value !== undefined) fail("give a value or -d, not both");
  if (key.split(".").includes("")) fail(`${key || "an empty word"} is not a key`);
  if (key === "plugins" && value !== undefined)
    fail("plugins is a list", undefined, { help: "use fud2 register FILE" });
  if (deletes || value !== undefined) return store(file, key, value, io);
  const shown = (each: unknown): string => (Array.isArray(each) ? JSON.stringify(each) : String(each));
  for (const [name, each] of entries)
    if (name === key) io.stdout.write(`${shown(each)}\n`);
    else if (name.startsWith(`${key}.`)) io.stdout.write(`${name} = ${shown(each)}\n`);
}

async function register(plugin: string, io: Io): Promise<void> {
  if (isRhai(plugin))
    fail(`${plugin} is a Rhai script, which this driver cannot run`, undefined, { help: RHAI_ADVICE });
  const [path, file] = [resolve(io.cwd, plugin), configFile(io)];
  const { plugins } = await readConfig(io);
  // A plugin that cannot be loaded would make every later run fail.
  await withPlugins(BUILT_IN_GRAPH, [...new Set([...plugins, path])], true, io);
  io.stdout.write(`Registering ${path}\n`);
  if (!plugins.includes(path))
    await store(file, "plugins", [...pluginsIn(await parseConfig(file), file.name), path], io);
}

export async function configure(name: string, argv: readonly string[], io: Io): Promise<number> {
  const parser = createParser(name, "Reads and changes fud2.toml.", EXAMPLES, io)
    .usage(USAGE)
    .argument("[words...]")
    .option("-e, --editor <EDITOR>", "the editor for config edit (default: $EDITOR)")
    .option("-d, --delete", "remove the key");
  const settled = parseArguments(parser, argv);
  if (settled !== undefined) return settled;
  const { editor, delete: deletes = false } = parser.opts<{ editor?: string; delete?: boolean }>();
  const [first, ...words] =
    parser.args[0] === "edit-config" ? ["config", "edit", ...parser.args.slice(1)] : parser.args;
  const action = first === "config" ? words.shift() : first;
  if (action === "env")
    fail("this driver needs no Python environment", undefined, {
      help: "for Relay, set the key python to one of your own",
    });
  if (action === "edit" && words.length === 0) await edit(editor, io);
  else if (action === "print-path" && words.length === 0) io.stdout.write(`${configFile(io).name}\n`);
  else if (action === "key" && [1, 2].includes(words.length)) await keyCommand(words[0], words[1], deletes, io);
  else if (first === "register" && words.length === 1) await register(words[0], io);
  else fail(`cannot tell what to do with: ${parser.args.join(" ")}`, undefined, { help: `write ${name} ${USAGE}` });
  return 0;
}
