import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { listRecords } from "../../src/sdk/audit/records.js";
import { contextFor } from "../support/context.js";
import { readyHome } from "../support/home.js";
import { needs } from "../support/needs.js";
import { BIN } from "../support/process.js";

test.for(["--help", "audit list --json", "audit export", "events --after 0", "completion bash"])(
  "%s ends quietly when its reader has gone",
  async (line) => {
    const { child, done } = readyHome().start(line);
    child.stdout.destroy();
    expect(await done).toMatchObject({ code: 0, stderr: "" });
  },
);

test("a call is completed and paid once, though nobody reads its output or its notes", async () => {
  const user = readyHome();
  const { child, done } = user.start("mcp invoke word-count text=hello");
  for (const stream of [child.stdout, child.stderr]) stream.destroy();
  expect((await done).code).toBe(0);
  expect(await listRecords(contextFor(user), { type: "PLUGIN_EXECUTION" })).toMatchObject([{ status: "success" }]);
});

test("output that cannot be written is a failure, not a silent loss", (t) => {
  needs(t, existsSync("/dev/full"), "/dev/full");
  const { env } = readyHome();
  const line = ["-c", '"$@" >/dev/full', "sh", process.execPath, BIN, "nrn", "balance"];
  const { status, stderr } = spawnSync("sh", line, { env, encoding: "utf8" });
  expect([status, stderr.split("\n")[0]]).toEqual([1, "error: The disk is full: standard output"]);
});
