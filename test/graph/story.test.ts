import { execFile } from "node:child_process";
import { symlinkSync } from "node:fs";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { emptyHome } from "../support/home.js";
import { BIN, ROOT } from "../support/process.js";
import { servedHome } from "../support/served-chain.js";

async function runStory(variables = {}) {
  const user = emptyHome();
  symlinkSync(BIN, `${user.folder}/knirv`);
  const env = { ...user.env, PATH: `${user.folder}:${user.env.PATH}`, ...variables };
  const { stdout, stderr } = await promisify(execFile)("sh", [`${ROOT}examples/bounty/story.sh`], { env });
  expect(stdout).toMatch(/open\t10\ttime\tplugin_failed/);
  expect(stdout).toMatch(/Passed\s+3 of 3 test cases/);
  expect(stdout).toMatch(/Claimed\s+10 NRN\nBalance\s+1009.998 NRN/);
  expect(stdout).toContain("hours-and-minutes.resource@1.0.0\tvalidated\t0.25");
  expect(stdout).toContain('"minutes": 195');
  expect(stdout).toContain("← solves skill:hours-and-minutes.resource@1.0.0");
  expect(stderr).toContain("Paid a royalty of 0.25 NRN, and burned 0.01 NRN.");
  expect(stderr).toContain("The ledger is valid");
}

test("the example's story runs, from a failed call to a skill in use", () => runStory());

test("it runs the same on a node", async () => {
  const node = await servedHome();
  await runStory({ KNIRV_NODE_URL: node.url });
  expect((await node.call("/nrv/errors")).body).toMatchObject([{ resolution_status: "solved" }]);
});
