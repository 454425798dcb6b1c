#!/usr/bin/env node
import module from "node:module";

// Node 22 and later keep compiled code between runs.
module.enableCompileCache?.();

try {
  await import("../dist/main.js");
} catch (error) {
  if (error?.code !== "ERR_MODULE_NOT_FOUND") throw error;
  console.error("error: knirv has not been built.\nIn its folder, run: npm install");
  process.exitCode = 1;
}
