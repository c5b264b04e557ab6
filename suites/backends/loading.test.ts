/** A command starts without the code that only some runs need. */
import { build } from "esbuild";
import { expect, test } from "vitest";
import { packageRoot } from "../../toolkit/host/files/package-root.js";

test("calyx loads no back end but Verilog's, and fud2 no operation, until one is chosen", async () => {
  const [calyx, fud2] = ["toolkit/commands/calyx/main.ts", "toolkit/commands/fud2/bin.ts"];
  const { metafile } = await build({
    absWorkingDir: packageRoot(),
    entryPoints: [calyx, fud2],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    outdir: "unused",
    write: false,
    metafile: true,
  });
  const loadedWith = (entry, pattern) => {
    const files = new Set([entry]);
    for (const file of files)
      for (const { path, kind, external } of metafile.inputs[file].imports)
        if (kind !== "dynamic-import" && !external) files.add(path);
    return [...files].filter((file) => pattern.test(file));
  };
  expect(loadedWith(calyx, /backends\/(?!verilog)/)).toEqual(["compiler/backends/table.ts"]);
  expect(loadedWith(fud2, /fud2\/(graph|operations\/)/)).toEqual(["toolkit/commands/fud2/graph.ts"]);
});
