import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { complete } from "../../src/cli/complete/complete.js";
import { registerCapability } from "../../src/sdk/capabilities/register.js";
import { contextFor } from "../support/context.js";
import { emptyHome, readyHome } from "../support/home.js";
import { needsProgram } from "../support/needs.js";
import { BIN, ROOT } from "../support/process.js";
import { openProgram } from "../support/terminal.js";

const inputSchema = {
  type: "object",
  properties: {
    loud: { type: "boolean" },
    mode: { enum: ["two words $(x)", "plain"], description: "How to say it" },
    "bad\u001B[2J": { type: "string" },
  },
  required: ["mode"],
};

async function homeWithGreeter() {
  const user = readyHome();
  const ctx = contextFor(user);
  await registerCapability(ctx, { source: user.plugin("greeter", "export default () => 1", { inputSchema }) });
  return { user, ctx };
}

async function offered(ctx, line: string) {
  const words = line.split(" ");
  return (await complete(ctx, words.slice(0, -1), words.at(-1))).candidates;
}

test("each place in a line gets its own kind of word", async () => {
  const { user, ctx } = await homeWithGreeter();
  user.write("in put.json", {});
  const cases = {
    wal: ["wallet"],
    "--json mcp inv": ["invoke"],
    "help nrn bal": ["balance"],
    "nonsense ": [],
    "mcp invoke --max-p": ["--max-price"],
    "mcp invoke --json --js": [],
    "nrn balance ": ["author", "caller"],
    "nrn balance --wallet=c": ["--wallet=caller"],
    "nrn balance --profile ": ["local"],
    "audit list --status f": ["failed"],
    "mcp invoke ": ["greeter", "word-count"],
    "mcp invoke word-count.": ["word-count.resource"],
    "mcp invoke greeter ": ["mode=", "loud="],
    "mcp invoke greeter mode=plain ": ["loud="],
    "mcp invoke greeter loud=": ["loud=true", "loud=false"],
    "mcp invoke missing ": [],
    "mcp invoke greeter --input @in": ["@in put.json"],
    "mcp register gre": ["greeter/"],
    "mcp register nowhere/": [],
    "config set shell.th": ["shell.theme"],
  };
  for (const [line, values] of Object.entries(cases))
    expect(
      (await offered(ctx, line)).map(({ value }) => value),
      line,
    ).toEqual(values);
  expect(await offered(ctx, "mcp invoke greeter m")).toEqual([
    { value: "mode=", description: "string, required: How to say it" },
  ]);
  expect((await offered(ctx, "mcp invoke w"))[0].description).toMatch(/^0.5 NRN · Counts the words/);
  expect(await offered(ctx, "audit show 0x")).toHaveLength(2);
});

test("completing makes no home", async () => {
  const user = emptyHome();
  for (const line of ["mcp invoke ", "mcp invoke a ", "audit show ", "nrn balance "])
    expect(await offered(contextFor(user), line)).toEqual([]);
  expect(existsSync(user.home)).toBe(false);
});

const SHELLS = [
  ["bash", "knirv.bash", ["--norc"], "PS1='ready> '; source <(knirv completion bash)"],
  ["zsh", "_knirv", ["-f"], "PS1='ready> '; autoload -Uz compinit; compinit -uD; source <(knirv completion zsh)"],
  [
    "fish",
    "knirv.fish",
    ["--no-config", "--private"],
    "function fish_prompt; echo 'ready> '; end; set fish_autosuggestion_enabled 0; knirv completion fish | source",
  ],
] as const;

test.for(SHELLS)("Tab completes in a real %s", async ([shell, file, args, load], context) => {
  needsProgram(context, shell);
  const { user } = await homeWithGreeter();
  expect((await user.run(`completion ${shell}`)).stdout).toBe(readFileSync(`${ROOT}completions/${file}`, "utf8"));
  mkdirSync(`${user.folder}/bin`);
  symlinkSync(BIN, `${user.folder}/bin/knirv`);
  const env = { PATH: `${user.folder}/bin:${user.env.PATH}`, LANG: "C.UTF-8" };
  const terminal = openProgram(user, shell, [...args], { cols: 160, env });
  terminal.type(`${load}\r`);
  await terminal.waitForLine(/^ready>$/);

  async function tab(keys: string, line: RegExp) {
    terminal.type(keys);
    await terminal.waitForLine(line);
  }
  await tab("knirv mcp inv\tgr\t", /mcp invoke greeter$/);
  await tab("mo\tt\t", /greeter mode=two\\ words\\ \\\$\\\(x\\\)$/);
  await tab("--wallet=c\t--max-p\t", /--wallet=caller --max-price$/);
  await tab("\u0015knirv mcp register greeter/ind\t", /register greeter\/index.js$/);
  terminal.type(`\u0015knirv nrn ${shell === "bash" ? "\t\t" : "\t"}`);
  await terminal.waitFor(/transfer +(-- |\()?Send/);
});
