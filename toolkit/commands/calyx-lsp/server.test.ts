import { mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { LanguageClient } from "../../../suites/support/language-client.js";
import { validPrograms } from "../../../suites/support/programs.js";
import { packageRoot } from "../../host/files/package-root.js";
import { makeTemporaryFolder, temporaryRoot } from "../../host/files/temporary-folder.js";

const PART = `// Stores its input.
component keep(value: 8) -> (kept: 8) {
  cells { ref store = std_reg(8); }
  wires { kept = store.out; }
  control { invoke store(in = value)(); }
}
`;
const MAIN = `import "primitives/core.futil";
import "part.futil";
component main(start: 8) -> (result: 8) {
  cells {
    @data total = std_reg(8);
    less = std_lt(8);
    k = keep();
  }
  wires {
    group load {
      /* 🙂 */ total.in = start;
      total.write_en = 1'd1;
      load[done] = total.done;
    }
    comb group small { less.left = total.out; less.right = 8'd9; }
    static<2> group wait {}
    result = k.kept;
  }
  control {
    seq {
      load;
      static seq { wait; wait; }
      if less.out with small { invoke k[store = total](value = start)(); }
    }
  }
}
`.replaceAll("\n", "\r\n");
const FILES = {
  "part.futil": PART,
  "deep/closed.futil": `import "../part.futil";\ncomponent user() -> (o: 8) { cells { c = keep(); } wires { o = c.kept; } control {} }`,
  "unrelated.futil": "component keep() -> (kept: 1) { cells {} wires { kept = go; } control {} }",
  "vendor/extra.futil": "comb component extra() -> () { cells {} wires {} }",
};

let folder: string;
let client: LanguageClient;

beforeAll(async () => {
  folder = realpathSync(makeTemporaryFolder("calyx-test", temporaryRoot(process.env)));
  for (const [name, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  client = new LanguageClient(folder);
  const completion = { completionItem: { snippetSupport: true } };
  await client.initialize({ capabilities: { textDocument: { completion } } });
  await client.open("main.futil", MAIN);
});

afterAll(async () => {
  const status = await client.stop();
  rmSync(folder, { recursive: true });
  expect([status, client.log]).toEqual([0, ""]);
});

const main = () => client.document("main.futil");
const ask = (method, params) => client.ask(method, "main.futil", params);
const diagnostics = (accepts) => client.diagnostics("main.futil", accepts);

/** Makes the file `text`, and gives the position of the `§` in it. */
function set(text) {
  client.edit("main.futil", 0, main().getText().length, text.replace("§", ""));
  return { position: main().positionAt(text.indexOf("§")) };
}

function changed(old, fresh) {
  expect(MAIN).toContain(old);
  return set(MAIN.replace(old, fresh));
}

const at = (marked) => changed(marked.replace("§", ""), marked);
const placeOf = ({ uri, range }) => `${uri.split("/").pop()}:${range.start.line}:${range.start.character}`;

describe("diagnostics", () => {
  test("a correct file has none, and an unknown name is marked in UTF-16 columns", async () => {
    expect(await diagnostics()).toEqual([]);
    changed("total.in =", "totl.in =");
    expect(await diagnostics()).toMatchObject([
      {
        severity: 1,
        message: "main has no cell named totl\nhelp: did you mean total?",
        range: { start: { line: 10, character: 15 }, end: { line: 10, character: 19 } },
      },
    ]);
  });

  test("syntax errors come together, and passes and warnings are heard", async () => {
    set(MAIN.replace("std_lt(8)", "std_lt(8").replace("load;", "load load;"));
    expect((await diagnostics()).map(({ range }) => range.start.line)).toEqual([5, 20]);
    set(MAIN.replace("load[done] = total.done;", "").replace("@data", "@dat"));
    expect((await diagnostics()).map(({ severity, range }) => [severity, range.start.line])).toEqual([
      [1, 9],
      [2, 4],
    ]);
  });

  test("the unsaved text of an imported file counts until it is closed", async () => {
    set(MAIN);
    await client.open("part.futil", PART);
    expect(await client.diagnostics("part.futil")).toEqual([]);
    client.edit("part.futil", PART.indexOf("store.out"), PART.indexOf(".out"), "nothing");
    const [found] = await diagnostics((all) => all.length > 0);
    expect([found.message, found.range.start.line]).toEqual([expect.stringMatching(/^in part.futil: .*nothing/), 1]);
    expect(placeOf(found.relatedInformation[0].location)).toBe("part.futil:3:10");
    await client.close("part.futil");
    await diagnostics((all) => all.length === 0);
  });

  test.each([{ calyxLsp: { libraryPaths: ["vendor"] } }, { "calyx-lsp": { "library-paths": ["vendor"] } }])(
    "the setting %j adds a library",
    async (settings) => {
      const configure = (value) =>
        client.connection.sendNotification("workspace/didChangeConfiguration", { settings: value });
      set(`import "extra.futil";${MAIN}`);
      expect((await diagnostics())[0].message).toMatch(/cannot find extra.futil/);
      await configure(settings);
      await diagnostics((all) => all.length === 0);
      await configure({ libraryPaths: [] });
    },
  );

  test("an import of something that is no file is refused", async () => {
    set(`import "vendor";${MAIN}`);
    expect((await diagnostics())[0].message).toMatch(/not a plain file/);
  });

  test.each([
    ["total.in =", "totl.in ="],
    ["total.out", "total.ot"],
    ["load;", "laod;"],
    ["(value =", "(valeu ="],
    ["std_lt", "std_ltt"],
    ["@data", "@dat"],
    ["core.futil", "cor.futil"],
    ['import "primitives/core.futil";\r\n', ""],
  ])("a quick fix restores %j", async (old, fresh) => {
    changed(old, fresh);
    const found = (await diagnostics()).slice(0, 1);
    const [fix] = await ask("codeAction", {
      range: found[0].range,
      context: { diagnostics: found, only: ["quickfix"] },
    });
    expect(TextDocument.applyEdits(main(), fix.edit.changes[main().uri])).toBe(MAIN);
  });

  test("a quick fix imports a file of the project", async () => {
    const { position } = changed("keep()", "ex§tra()");
    const [fix] = await ask("codeAction", { range: { start: position, end: position }, context: { diagnostics: [] } });
    expect(fix.title).toBe('Import "vendor/extra.futil"');
  });

  test("remarks come on request, and go with the next edit", async () => {
    const { position } = at("§load;");
    const [{ command }] = await ask("codeAction", {
      range: { start: position, end: position },
      context: { diagnostics: [] },
    });
    const counting = client.connection.sendRequest("workspace/executeCommand", command);
    // The compiler is still starting in its thread, and this does not wait for it.
    expect(await Promise.race([counting, ask("hover", { position })])).toHaveProperty("contents");
    const remarks = await diagnostics((all) => all.length > 0);
    expect(remarks).toHaveLength(await counting);
    expect(remarks).toContainEqual(expect.objectContaining({ severity: 3, code: "static-promotion" }));
    set(MAIN);
    expect(await diagnostics()).toEqual([]);
  });
});

describe("names", () => {
  test.each([
    ["k = k§eep", "part.futil:1:10"],
    ["k.ke§pt", "part.futil:1:29"],
    ["[sto§re", "part.futil:2:14"],
    ["(§value", "part.futil:1:15"],
    ["= total§]", "main.futil:4:10"],
    ["with §small", "main.futil:14:15"],
    ["lo§ad[done]", "main.futil:9:10"],
    ["in = st§art", "main.futil:2:15"],
    ["pa§rt.futil", "part.futil:0:0"],
  ])("the definition of %s", async (marked, place) => {
    expect(placeOf(await ask("definition", at(marked)))).toBe(place);
  });

  test("references reach files that are not open, and pass over a namesake", async () => {
    const found = await ask("references", { ...at("k.§kept"), context: { includeDeclaration: false } });
    expect(found.map(placeOf).sort()).toEqual(["closed.futil:1:65", "main.futil:16:15", "part.futil:3:10"]);
  });

  test.each([
    ["§keep()", "keep", 3],
    ["k.§kept", "kept", 3],
    ["[§store", "store", 2],
    ["§total.done", "total", 1],
    ["§load;", "load", 1],
  ])("renaming %s changes each use", async (marked, name, files) => {
    const { changes } = await ask("rename", { ...at(marked), newName: "fresh" });
    expect(Object.keys(changes)).toHaveLength(files);
    for (const [file, text] of Object.entries({ ...FILES, "main.futil": MAIN })) {
      const after = TextDocument.applyEdits(TextDocument.create("", "", 0, text), changes[client.uriOf(file)] ?? []);
      expect(after).toBe(file === "unrelated.futil" ? text : text.replaceAll(name, "fresh"));
    }
  });

  test.each([
    ["§total.done", "load", /taken/],
    ["§keep()", "std_lt", /taken/],
    ["§total.done", "reg", /keyword/],
    ["§total.done", "a b", /not a name/],
    ["total.§done", "x", /library/],
  ])("renaming %s to %s is refused", async (marked, newName, reason) => {
    await expect(ask("rename", { ...at(marked), newName })).rejects.toThrow(reason);
  });

  test.each([
    ["total.§in", /`total.in`: input, 8 bits/],
    ["less.§out", /output, 1 bit\b/],
    ["§std_lt", /primitive std_lt.*\[WIDTH\].*less than/s],
    ["§keep()", /component keep\(value: 8.*Stores its input/s],
    ["@§data", /@data.*stands on/s],
  ])("hovering over %s", async (marked, text) => {
    expect((await ask("hover", at(marked))).contents.value).toMatch(text);
  });
});

describe("completion", () => {
  const labels = async (old, fresh) => (await ask("completion", changed(old, fresh))).map(({ label }) => label);

  test.each([
    ["total.write_en = 1'd1;", "total.§", "in write_en clk reset"],
    ["total.write_en = 1'd1;", "total.write_en = !total.d§", "out done"],
    ["load[done] = total.done;", "load[§", "go done"],
    ["result = k.kept;", "result = §", "total less k start go clk reset load wait"],
    ["load;", "§", "load wait seq par if else while repeat invoke static"],
    ["load;", "while less.§", "out"],
    ["with small", "with §", "small"],
    ["load;", "invoke §", "total k"],
    ["load;", "invoke k[§", "store"],
    ["load;", "invoke k[store = total](§", "value"],
    ["load;", "invoke k(value = start)(§", "kept"],
    ["load;", "invoke k()(kept = less.§", "left right"],
    ["part.futil", "deep/§", "deep/closed.futil"],
    ["load;", "// total.§", ""],
  ])("%s as %s", async (old, fresh, expected) => {
    expect((await labels(old, fresh)).join(" ")).toBe(expected);
  });

  test("a cell that was typed a moment ago is offered", async () => {
    await ask("hover", at("§load;"));
    const [cell, use] = [MAIN.indexOf("k = keep"), MAIN.indexOf("result = k")];
    client.edit("main.futil", use, use, "fresh.");
    client.edit("main.futil", cell, cell, "fresh = std_lt(1);");
    const position = main().positionAt(main().getText().indexOf("result = k"));
    expect((await ask("completion", { position })).map(({ label }) => label)).toEqual(["left", "right"]);
  });

  test("in a file that stops at the cursor", async () => {
    const items = await ask("completion", set(`${MAIN.slice(0, MAIN.indexOf("total.write_en"))}less.§`));
    expect(items.map(({ label, detail }) => `${label}: ${detail}`)).toEqual([
      "left: input, 8 bits",
      "right: input, 8 bits",
    ]);
  });

  test("attributes suit their place, and imports offer the library", async () => {
    const [onCell, onGroup] = [await labels("@data", "@§"), await labels("group load", 'group load<"§')];
    expect([onCell.includes("external"), onCell.includes("bound")]).toEqual([true, false]);
    expect([onGroup.includes("promotable"), onGroup.includes("external")]).toEqual([true, false]);
    expect(await labels('part.futil";', "§")).toEqual(
      expect.arrayContaining(["primitives/memories/seq.futil", "part.futil"]),
    );
  });

  test("a primitive comes with its parameters, and with its import", async () => {
    const items = await ask("completion", changed("std_lt(8);", "com§"));
    expect(items.find(({ label }) => label === "comb_mem_d1")).toMatchObject({
      textEdit: {
        newText: `comb_mem_d1(\${1:WIDTH}, \${2:SIZE}, \${3:IDX_SIZE})`,
        range: { start: { character: 11 } },
      },
      additionalTextEdits: [{ newText: 'import "primitives/memories/comb.futil";\r\n' }],
    });
  });
});

describe("the whole file", () => {
  test("latencies that are not written are hinted", async () => {
    set(MAIN);
    const hints = await ask("inlayHint", {
      range: { start: { line: 0, character: 0 }, end: { line: 22, character: 0 } },
    });
    expect(hints.map(({ position, label }) => [position.line, position.character, label])).toEqual([
      [9, 14, "1 cycle"],
      [21, 16, "4 cycles"],
    ]);
  });

  test("outline, folds and semantic tokens", async () => {
    set(MAIN);
    const [{ name, children }] = await ask("documentSymbol");
    expect([name, ...children.map((each) => each.name)].join(" ")).toBe(
      "main start result total less k load small wait",
    );
    expect(children[5].range).toEqual({ start: { line: 9, character: 4 }, end: { line: 13, character: 5 } });
    const folds = (await ask("foldingRange")).map(({ startLine, endLine }) => `${startLine}-${endLine}`);
    expect(folds).toEqual(["2-24", "3-6", "8-16", "9-12", "18-23", "19-22"]);
    set("component c(a: 1)\r\n-> () {}");
    expect((await ask("semanticTokens/full")).data).toEqual([0, 0, 9, 6, 0, 0, 10, 1, 0, 1, 0, 2, 1, 2, 1]);
  });

  test("formatting keeps the line ends, and leaves a broken file alone", async () => {
    const options = { tabSize: 2, insertSpaces: true };
    set("component  main()->(){\r\ncells{}wires{}control{}}");
    expect(TextDocument.applyEdits(main(), await ask("formatting", { options }))).toBe(
      "component main() -> () {\r\n  cells {}\r\n  wires {}\r\n  control {}\r\n}\r\n",
    );
    set("component  main(");
    expect(await ask("formatting", { options })).toEqual([]);
  });
});

/** TYPING_SEED and TYPING_RUNS search further. A request that fails in the server rejects here. */
test("programs can be typed in piece by piece, and parts of them deleted", async () => {
  const { TYPING_SEED = 1, TYPING_RUNS = 6 } = process.env;
  const programs = validPrograms().map((path) =>
    readFileSync(join(packageRoot(), path), "utf8").replace(/^\s*\/\/.*\n/gm, ""),
  );
  const numbers = fc.array(fc.nat(), { minLength: 40, maxLength: 40 });
  const sessions = fc.noBias(fc.tuple(fc.constantFrom(...programs.filter((text) => text.length < 1500)), numbers));
  const answered = { completion: 0, hover: 0 };
  const probe = async (position) => {
    // The name at the cursor is mostly unfinished, so the line above has more to say.
    const above = { ...position, line: Math.max(0, position.line - 1) };
    const [items, hover] = await Promise.all([
      ask("completion", { position }),
      ask("hover", { position: above }),
      ask("hover", { position }),
    ]);
    answered.completion += Math.sign(items.length);
    answered.hover += hover ? 1 : 0;
  };
  for (const [text, random] of fc.sample(sessions, { seed: Number(TYPING_SEED), numRuns: Number(TYPING_RUNS) })) {
    set("");
    for (let typed = 0, step = 0; typed < text.length; step++) {
      const piece = text.slice(typed, typed + 1 + (random[step % random.length] % 30));
      await probe(client.edit("main.futil", typed, typed, piece));
      typed += piece.length;
    }
    for (let step = 0; step < random.length; step += 2) {
      const start = random[step] % (main().getText().length + 1);
      const position = client.edit("main.futil", start, start + (random[step + 1] % 25), "");
      await probe(position);
      await Promise.all(
        ["documentSymbol", "foldingRange", "semanticTokens/full", "definition"].map((method) =>
          ask(method, { position }),
        ),
      );
      for (const { message } of await diagnostics())
        expect(message).not.toMatch(/compiler failed|could not be checked/);
    }
  }
  // A server that answered nothing would pass the rest. The sample shifts as suites/ grows, so ask only one a program.
  expect(Math.min(answered.completion, answered.hover)).toBeGreaterThanOrEqual(Number(TYPING_RUNS));
});

test("the libraries may be given at the start, or when the server asks for them", async () => {
  const settings = { libraryPaths: ["vendor"] };
  for (const params of [
    { initializationOptions: settings },
    { capabilities: { workspace: { configuration: true } } },
  ]) {
    const other = new LanguageClient(folder);
    other.connection.onRequest("workspace/configuration", () => [null, settings]);
    await other.initialize(params);
    await other.open("new.futil", 'import "extra.futil";');
    expect(await other.diagnostics("new.futil", (all) => all.length === 0)).toEqual([]);
    expect(await other.stop()).toBe(0);
  }
});
