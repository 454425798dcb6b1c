import { formatBytes } from "../../../platform/limits.js";
import { packPlugin } from "../../../sdk/plugins/pack.js";
import { command } from "../../command.js";
import { FORCE_OPTION, saveFile } from "../../save.js";
import { packageCard } from "./shared.js";

export default command({
  details:
    "The same files always give the same bytes. Hidden files, keys, development dependencies and what .knirvignore names are left out.",
  args: { folder: { help: "The plugin's folder (default: here)", optional: true, complete: "file" } },
  options: {
    out: { help: "The package to write (default: <name>-<version>.tgz)", value: "file", short: "o", complete: "file" },
    force: FORCE_OPTION,
    dryRun: { help: "Only list what would be packed" },
  },
  examples: ["knirv plugin pack examples/word-count", "knirv plugin pack --dry-run"],
  async run({ ctx, args, options: { out, force, dryRun } }) {
    const { archive, ...packed } = await packPlugin(ctx, args.folder ?? ".");
    // The usual name is a build product, which each packing replaces.
    const file = dryRun
      ? undefined
      : saveFile(ctx, out ?? packed.fileName, archive, { force: force || out === undefined });
    return { ...packed, file };
  },
  view: (packed) => [
    {
      kind: "table",
      columns: ["File", "Size"],
      rows: packed.files.map(({ path, size }) => [path, formatBytes(size)]),
      empty: "",
    },
    ...packed.leftOut
      .filter(({ path, reason }) => !path.startsWith("node_modules/") || reason.includes("key"))
      .map(({ path, reason }) => ({ kind: "note", text: `Left out ${path}: ${reason}.` }) as const),
    packageCard(packed, ["Package", packed.file]),
  ],
});
