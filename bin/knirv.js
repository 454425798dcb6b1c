#!/usr/bin/env node
// CommonJS, because starting Node's loader of ES modules takes longer than printing help does.
try {
  require("../dist/launch.cjs");
} catch (error) {
  if (error?.code !== "MODULE_NOT_FOUND" || require("node:fs").existsSync(`${__dirname}/../dist/launch.cjs`))
    throw error;
  console.error("error: knirv has not been built.\nIn its folder, run: npm install");
  process.exitCode = 1;
}
