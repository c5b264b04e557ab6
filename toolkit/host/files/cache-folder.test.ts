import { expect, test } from "vitest";
import { cacheFolder } from "./cache-folder.js";

test.each([
  [{ XDG_CACHE_HOME: "/cache", HOME: "/me" }, "/cache/calyx-toolkit"],
  [{ XDG_CACHE_HOME: "relative", HOME: "/me" }, "/me/.cache/calyx-toolkit"],
  [{ XDG_CACHE_HOME: "", HOME: "/me" }, "/me/.cache/calyx-toolkit"],
  [{}, undefined],
])("%j gives %s", (env, folder) => {
  expect(cacheFolder(env)).toBe(folder);
});
