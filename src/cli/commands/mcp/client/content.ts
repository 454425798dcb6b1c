// Shows the content of an MCP result: text as it is, and binary parts as the paths of files.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Context } from "../../../../platform/context.js";
import { isObject, type JsonObject, objectsOf, textOf } from "../../../../platform/json.js";
import { writeAtomically } from "../../../../platform/write-file.js";
import { hashContent } from "../../../../protocol/hash.js";
import type { Call, Option } from "../../../command.js";
import type { View } from "../../../output/view.js";

export const OUT_DIR_OPTION = {
  help: "Where to save images and other binary content (default: here; with --json, nowhere)",
  value: "folder",
  complete: "file",
} as const satisfies Option;

/** Only types that open harmlessly get their own ending. A server must not choose `.exe` or `.html`. */
const ENDINGS: Record<string, string> = {
  "image/png": "png",
  "image/jpeg": "jpg",
  "image/gif": "gif",
  "image/webp": "webp",
  "audio/wav": "wav",
  "audio/mpeg": "mp3",
  "audio/ogg": "ogg",
  "application/pdf": "pdf",
  "application/gzip": "gz",
  "application/zip": "zip",
  "application/json": "json",
  "text/plain": "txt",
};

interface Saving {
  /** Starts each file's name. */
  name: string;
  folder: string | undefined;
}

/** The name comes from the content, so nothing of the user's is ever replaced. */
function save(ctx: Context, base64: string, mimeType: string | undefined, { name, folder = "." }: Saving): string {
  const bytes = Buffer.from(base64, "base64");
  const ending = (mimeType !== undefined && Object.hasOwn(ENDINGS, mimeType) && ENDINGS[mimeType]) || "bin";
  const stem = name.replace(/\W+/g, "-").replace(/^-|-$/g, "").slice(0, 60) || "content";
  const path = join(resolve(ctx.cwd, folder), `${stem}-${hashContent(bytes).slice(-12)}.${ending}`);
  if (!existsSync(path)) writeAtomically(path, bytes, { mode: 0o666 });
  return path;
}

function blockText(ctx: Context, block: JsonObject, saving: Saving): string {
  const part = isObject(block.resource) ? block.resource : block;
  const base64 = textOf(part, "data") ?? textOf(part, "blob");
  if (base64 !== undefined) return save(ctx, base64, textOf(part, "mimeType"), saving);
  return textOf(part, "text") ?? textOf(part, "uri") ?? JSON.stringify(block);
}

/** For the result of a tool, a prompt or a resource. */
export function contentViews(ctx: Context, result: JsonObject, saving: Saving): View[] {
  const messages = objectsOf(result, "messages");
  const label = (message: JsonObject): string => (messages.length > 1 ? `${textOf(message, "role")}: ` : "");
  const texts = [
    ...[...objectsOf(result, "content"), ...objectsOf(result, "contents")].map((block) =>
      blockText(ctx, block, saving),
    ),
    ...messages.flatMap((one) => objectsOf(one, "content").map((block) => label(one) + blockText(ctx, block, saving))),
  ];
  if (result.isError === true)
    return [{ kind: "note", text: `${saving.name} failed: ${texts.join("\n") || "it gave no reason."}` }];
  if (texts.length === 0 && result.structuredContent !== undefined)
    return [{ kind: "json", value: result.structuredContent }];
  return texts.map((text) => ({ kind: "text", text }));
}

/** With `--json` the result is printed whole, and its binary parts are saved too if a folder is given. */
export function saveIfAsked(
  { ctx, out, options }: Pick<Call<unknown, { outDir: string | undefined }>, "ctx" | "out" | "options">,
  name: string,
  result: JsonObject,
): JsonObject {
  if (out.json && options.outDir !== undefined) contentViews(ctx, result, { name, folder: options.outDir });
  return result;
}
