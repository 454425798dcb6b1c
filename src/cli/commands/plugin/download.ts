import { readBytes } from "../../../platform/read-file.js";
import { downloadPlugin } from "../../../sdk/plugins/download.js";
import { command } from "../../command.js";
import { FORCE_OPTION, saveFile } from "../../save.js";
import { CAPABILITY } from "../mcp/capability-views.js";
import { packageCard } from "./shared.js";

export default command({
  details:
    "It costs nothing and runs nothing. A call downloads its plugin by itself, so this is for reading one first.",
  args: { plugin: CAPABILITY },
  options: {
    from: { help: "Take it from this package or folder", value: "path", complete: "file" },
    out: { help: "Also write the package to this file", value: "file", short: "o", complete: "file" },
    force: FORCE_OPTION,
  },
  examples: ["knirv plugin download word-count", "knirv plugin download word-count@1.0.0 --out word-count.tgz"],
  async run({ ctx, args, options: { from, out, force } }) {
    const found = await downloadPlugin(ctx, args.plugin, from);
    return out === undefined
      ? found
      : { ...found, file: saveFile(ctx, out, readBytes(found.file, found.size), { force }) };
  },
  view: (found) => packageCard(found, ["Owner", found.owner], ["Package", found.file]),
});
