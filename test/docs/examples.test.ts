import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT as TREE } from "../../src/cli/commands/index.js";
import { parseWords } from "../../src/cli/parse.js";
import { isGroup, leavesOf, resolveCommand } from "../../src/cli/resolve.js";
import { emptyHome } from "../support/home.js";
import { BIN, ROOT } from "../support/process.js";

/** The words of the knirv command in an example, which may be part of a pipeline. */
function wordsOf(example: string): string[] {
  const words = example.slice(example.search(/\bknirv\b/)).match(/(?:"[^"]*"|'[^']*'|\S)+/g);
  const end = words.findIndex((word) => ["|", ">", ">>", "<", "&", "&&", "#"].includes(word));
  return words.slice(1, end < 0 ? undefined : end).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

test.for(leavesOf(TREE).map(([path, leaf]) => [path.join(" "), leaf] as const))(
  "the examples of `%s` parse",
  async ([name, leaf]) => {
    const { default: definition } = await leaf.load();
    const parsed = definition.examples.map((example) => {
      const { path, node, rest } = resolveCommand(TREE, wordsOf(example));
      return { name: path.join(" "), node, path, rest };
    });
    expect(parsed.map((example) => example.name)).toContain(name);
    for (const { node, path, rest } of parsed.filter((example) => !isGroup(example.node))) {
      parseWords(path, (await node.load()).default, rest);
    }
  },
);

test("the README's story runs as it is written", () => {
  const user = emptyHome();
  const [, story] = /## The main job\n[^]*?```sh\n([^]*?)```/.exec(readFileSync(`${ROOT}README.md`, "utf8"));
  cpSync(`${ROOT}examples`, `${user.folder}/examples`, { recursive: true });
  symlinkSync(BIN, `${user.folder}/knirv`);
  const env = { ...user.env, PATH: `${user.folder}:${user.env.PATH}` };
  const { status, stderr } = spawnSync("sh", ["-e", "-c", story], { cwd: user.folder, env, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/The receipt is valid\nThe ledger is valid/);
});
