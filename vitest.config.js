import { configDefaults, defineConfig } from "vitest/config";

const FOLDERS = "{compiler,primitives,suites,toolkit}/**";

// A `.ci.test.ts` file is slow, or needs more than Node and Icarus, so it runs only with `--mode ci`.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "ci" ? `${FOLDERS}/*.ci.test.ts` : `${FOLDERS}/*.test.ts`],
    exclude: [...configDefaults.exclude, ...(mode === "ci" ? [] : ["**/*.ci.test.ts"])],
    // By default one core is left idle, which on a small machine doubles the time.
    maxWorkers: "100%",
    // Only there to end a hang: tests that run a simulator are slow on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
