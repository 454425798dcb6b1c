import { invalid } from "../platform/errors.js";
import type { Json } from "../platform/json.js";
import { formatBytes, MIB } from "../platform/limits.js";
import { parseJson } from "../platform/parse-json.js";
import { decodeText } from "../platform/read-file.js";
import type { PackageFile } from "./archive.js";

/** A manifest is parsed outside any sandbox, and a small package can unpack to one that would take all memory. */
const MAX_MANIFEST_BYTES = MIB;

export function parsePackedJson({ content }: PackageFile, path: string): Json {
  if (content.length <= MAX_MANIFEST_BYTES) return parseJson(decodeText(content, path), path);
  throw invalid(
    "bad_manifest",
    `${path} is larger than ${formatBytes(MAX_MANIFEST_BYTES)}.`,
    "Its author must shorten it.",
  );
}
