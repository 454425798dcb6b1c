import { expect, test } from "vitest";
import { ROOT } from "../../src/cli/commands/index.js";
import { GLOBAL_OPTIONS } from "../../src/cli/globals.js";
import { argumentRows, optionRows, usageOf } from "../../src/cli/help.js";
import { leavesOf } from "../../src/cli/resolve.js";

const cell = (text: string) => text.replaceAll("|", "\\|");
const table = (rows) =>
  rows.length === 0
    ? ""
    : ["| | |", "|---|---|", ...rows.map(([term, help]) => `| \`${cell(term)}\` | ${cell(help)} |`)].join("\n");

test("docs/commands.md is what the definitions give (`npm run docs` writes it)", async () => {
  const parts = [
    "# Command reference",
    "Generated from the command definitions by `npm run docs`. [Using the command line](command-line.md) covers output, exit codes and settings.",
    "## Global options",
    table(optionRows(GLOBAL_OPTIONS)),
  ];
  for (const [path, leaf] of leavesOf(ROOT)) {
    const { default: definition } = await leaf.load();
    parts.push(
      `## ${path.join(" ")}`,
      [`${leaf.summary}.`, definition.details].filter(Boolean).join(" "),
      `\`${usageOf(path, definition)}\``,
      table([...argumentRows(definition), ...optionRows(definition.options)]),
      ["```sh", ...definition.examples, "```"].join("\n"),
    );
  }
  await expect(`${parts.filter(Boolean).join("\n\n")}\n`).toMatchFileSnapshot("../../docs/commands.md");
});
