import { EXPORT_FORMATS, exportRecords } from "../../../sdk/audit/export.js";
import { command } from "../../command.js";
import { limitOption } from "../../options.js";
import { safeText } from "../../output/safe-text.js";
import { openDestination } from "../../save-stream.js";
import { FORCE_OPTION } from "../../save.js";
import { FILTER_OPTIONS } from "./shared.js";

/** Without it, Excel reads a UTF-8 file in a legacy code page. */
const BYTE_ORDER_MARK = "\uFEFF";

export default command({
  details:
    "Newest first. In CSV, text that a spreadsheet would take for a formula, a number or a date gets a leading apostrophe. JSON Lines has every value exactly.",
  options: {
    format: {
      help: "The format (default: csv for a .csv file, or else jsonl)",
      value: "format",
      choices: EXPORT_FORMATS,
    },
    out: { help: "Write to this file (default: print)", value: "file", short: "o", complete: "file" },
    force: FORCE_OPTION,
    ...FILTER_OPTIONS,
    limit: limitOption("all"),
  },
  examples: ["knirv audit export --since 30d --out calls.csv", "knirv audit export --capability word-count"],
  async run({ ctx, options, out }) {
    const format = options.format ?? (/\.csv$/i.test(options.out ?? "") ? "csv" : "jsonl");
    const pieces = exportRecords(ctx, { ...options, format });
    if (options.out === undefined) {
      // Escaping changes no JSON value. It would change a CSV cell, so there it is only for a terminal.
      for await (const { text } of pieces) await out.write(format === "csv" && !out.terminal ? text : safeText(text));
      return undefined;
    }
    const destination = openDestination(ctx, options.out, options.force);
    const progress = ctx.ui.progress("Exporting");
    let records = 0;
    async function* content(): AsyncGenerator<string> {
      if (format === "csv") yield BYTE_ORDER_MARK;
      for await (const piece of pieces) {
        progress.update((records += piece.records));
        yield piece.text;
      }
    }
    await destination.write(content()).finally(() => progress.finish());
    return { file: destination.path, format, records };
  },
  view: (result) => (result ? { kind: "note", text: `Wrote ${result.records} records to ${result.file}` } : []),
});
