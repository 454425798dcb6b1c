import { failed } from "../../../../platform/errors.js";
import { type JsonObject, objectsOf, textOf } from "../../../../platform/json.js";
import { readResource } from "../../../../sdk/servers/use.js";
import { command } from "../../../command.js";
import { readData } from "../../../options.js";
import { FORCE_OPTION, saveFile } from "../../../save.js";
import { contentViews, OUT_DIR_OPTION, saveIfAsked } from "./content.js";
import { ANSWERS_OPTION, SERVER, TIMEOUT_OPTION } from "./shared.js";

function bytesOf(result: JsonObject, uri: string): Uint8Array {
  const [only, ...more] = objectsOf(result, "contents");
  if (!only || more.length > 0) throw failed("not_one_part", `${uri} is not one piece of content.`, "Leave out --out.");
  const blob = textOf(only, "blob");
  return blob === undefined ? Buffer.from(textOf(only, "text") ?? "") : Buffer.from(blob, "base64");
}

function fileNameOf(uri: string): string {
  return uri.replace(/^.*\/(?=.)/, "");
}

export default command({
  args: { server: SERVER, uri: { help: "The resource's URI" } },
  options: {
    out: { help: "Write its exact content to this file", value: "file", short: "o", complete: "file" },
    force: FORCE_OPTION,
    outDir: OUT_DIR_OPTION,
    answers: ANSWERS_OPTION,
    timeout: TIMEOUT_OPTION,
  },
  examples: ["knirv mcp read docs docs://guide", "knirv mcp read docs docs://logo --out logo.png"],
  async run(call) {
    const { ctx, args, options } = call;
    const answers = await readData(ctx, "--answers", options.answers);
    const result = await readResource(ctx, { ...args, answers, timeoutMs: options.timeout });
    if (options.out !== undefined)
      ctx.ui.notice(`Wrote ${saveFile(ctx, options.out, bytesOf(result, args.uri), options)}`);
    return saveIfAsked(call, fileNameOf(args.uri), result);
  },
  view: (result, { ctx, args, options }) =>
    options.out === undefined ? contentViews(ctx, result, { name: fileNameOf(args.uri), folder: options.outDir }) : [],
});
