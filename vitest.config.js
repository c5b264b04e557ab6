import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{compiler,primitives,suites,toolkit}/**/*.test.ts"],
    // By default one core is left idle, which on a small machine doubles the time.
    maxWorkers: "100%",
    // Only there to end a hang: tests that run a simulator are slow on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
