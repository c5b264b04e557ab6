import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { BUILT_IN, compile, emitVerilog, planSteps } from "../toolkit/host/index.js";

const PROGRAM = `import "primitives/core.futil";
component main() -> () {
  cells { @protected r = std_reg(8); }
  wires { group set { r.in = 8'd5; r.write_en = 1'd1; set[done] = r.done; } }
  control { repeat 3 { set; } }
}`;

/** Runs in the bare context, so it can use nothing from this file. */
function compileFromStrings(calyx, files, text) {
  const host = {
    libraryRoot: () => "/lib",
    resolve: (folder, path) =>
      (path.startsWith("/") ? path : `${folder}/${path}`)
        .split("/")
        .reduce((at, part) => (part === ".." ? at.replace(/\/[^/]*$/, "") : /^\.?$/.test(part) ? at : `${at}/${part}`)),
    realPath: (path) => (path in files ? path : undefined),
    read: (path, name = path) => ({ name, text: files[path] }),
    list: (folder) => Object.keys(files).map((path) => path.slice(folder.length + 1)),
    now: () => 0,
  };
  const options = { host, cwd: "/work", verifyEach: true, afterPass() {} };
  return calyx.emitVerilog(calyx.compile({ name: "t.futil", text }, calyx.planSteps(calyx.BUILT_IN), options), host);
}

test("bundled for a browser, the compiler turns strings into Verilog with nothing of Node's in reach", async () => {
  const cwd = packageRoot();
  const { outputFiles } = await build({
    entryPoints: [join(cwd, "compiler/index.ts")],
    bundle: true,
    platform: "browser",
    globalName: "calyx",
    write: false,
  });
  const files = Object.fromEntries(
    readdirSync(join(cwd, "primitives"), { recursive: true })
      .filter((name) => /\.(futil|sv)$/.test(name))
      .map((name) => [`/lib/primitives/${name}`, readFileSync(join(cwd, "primitives", name), "utf8")]),
  );
  const run = (text) =>
    runInNewContext(`${outputFiles[0].text};(${compileFromStrings})(calyx, files, text)`, { files, text });
  expect(run(PROGRAM)).toBe(emitVerilog(compile({ name: "t.futil", text: PROGRAM }, planSteps(BUILT_IN), { cwd })));
  expect(() => run(PROGRAM.replace("core", "cor"))).toThrow("cannot find primitives/cor.futil");
});

test("the package's entry point takes another host, and calls hooks as methods", () => {
  const host = { read: (name) => ({ name, text: `// text of ${name}` }) };
  class Options {
    cwd = "/";
    #passes = 0;
    afterPass() {
      this.#passes++;
    }
    get passes() {
      return this.#passes;
    }
  }
  const [options, steps] = [new Options(), planSteps(BUILT_IN)];
  expect(emitVerilog(compile({ name: "t.futil", text: PROGRAM }, steps, options), { host })).toMatch(
    /text of .*core\.sv/,
  );
  expect(options.passes).toBe(steps.length);
});
