import { invalid } from "../../platform/errors.js";
import { type Home, initHome } from "../../sdk/config/init.js";
import { command } from "../command.js";
import { readPasswordFile } from "../execute.js";
import type { View } from "../output/view.js";

function importViews({ imported }: Home): View[] {
  if (!imported) return [];
  const rows = imported.map(({ kind, name, result, detail }) => [kind, name, result, detail]);
  const network = imported.find(({ kind, result }) => kind === "network" && result === "imported");
  return [
    { kind: "table", columns: ["Kind", "Name", "Result", "Detail"], rows, empty: "There was nothing to import." },
    ...(network ? [{ kind: "note" as const, text: `To use that node: knirv network switch ${network.name}` }] : []),
  ];
}

export default command({
  details:
    "Every command sets up what it needs, so this is optional. Running it again changes nothing. If the Go CLI's " +
    "~/.knirv.yaml exists, it offers to import its node, services, wallets and model settings, but never an API key.",
  options: {
    import: { help: "Import the Go CLI's settings without asking" },
    noImport: { help: "Do not offer to" },
    from: { help: "Import them from this file", value: "file", complete: "file", aliases: ["config"] },
    sourcePasswordFile: {
      help: "The password of the Go CLI's wallets, if it differs",
      value: "file",
      complete: "file",
    },
  },
  examples: ["knirv init", "knirv init --import"],
  run({ ctx, options: { import: wanted, noImport, from, sourcePasswordFile } }) {
    if (noImport && (wanted || from !== undefined)) {
      throw invalid("conflicting_options", "--no-import contradicts --import and --from.", "Keep one of them.");
    }
    const sourcePassword = sourcePasswordFile === undefined ? undefined : readPasswordFile(ctx.cwd, sourcePasswordFile);
    return initHome(ctx, { import: noImport ? false : wanted || undefined, from, sourcePassword });
  },
  view: (home) => [
    {
      kind: "card",
      title: "knirv is ready",
      fields: [
        ["Settings", home.settings],
        ["Data", home.data],
        ["Chain", home.chainId],
        ["Wallets", home.wallets.join(", ")],
      ],
    },
    ...importViews(home),
    { kind: "note", text: `Next: ${home.wallets.length === 0 ? "knirv wallet create <name>" : "knirv mcp list"}` },
  ],
  failed: ({ imported = [] }) => imported.some(({ result }) => result === "failed"),
});
