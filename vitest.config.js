import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    globalSetup: "test/support/global-setup.ts",
    setupFiles: "test/support/seed.ts",
    // These only end a test that hangs. No test asserts a speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: "100%",
    // Loading the sources once for each worker, rather than for each file, halves the run.
    isolate: false,
  },
});
