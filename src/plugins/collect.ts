import { existsSync, lstatSync, readdirSync } from "node:fs";
import { basename, join, posix } from "node:path";
import ignore from "ignore";
import { getKey, isObject, type Json } from "../platform/json.js";
import { formatBytes, KIB } from "../platform/limits.js";
import { parseJson } from "../platform/parse-json.js";
import { decodeText, readBytes, readText } from "../platform/read-file.js";
import { isPackagePath, MANIFEST_FILE } from "../protocol/manifest.js";
import { realPath } from "./access.js";
import { cannotPack, type Files, MAX_FILES, MAX_UNPACKED_BYTES, type PackageFile } from "./archive.js";

const IGNORE_FILE = ".knirvignore";
/** The most that a file's headers and padding add to a package. */
const ENTRY_BYTES = 2 * KIB;
const MAX_KEY_FILE_BYTES = 64 * KIB;

const LEFT_OUT_BY_NAME = [
  [/^\.|^(Thumbs\.db|desktop\.ini|__pycache__)$/i, "hidden"],
  [/^id_(rsa|dsa|ecdsa|ed25519)|\.(env|pem|key|p12|pfx|ppk|jks|keystore|vault)$/i, "may hold a secret"],
  [/\.(tgz|mcpb)$/i, "a package"],
] as const;

/** PEM keys, also inside JSON; our vaults; and the keystores of Ethereum and the Go CLI. */
const KEY_CONTENT =
  /PRIVATE KEY-----(\s|\\r|\\n)+[A-Za-z0-9+/]{40}|knirv-vault-v2\.[A-Za-z0-9+/]{40}|"ciphertext"\s*:\s*"[^"]{40,}"[^]*"kdf"|"kdf"[^]*"ciphertext"\s*:\s*"[^"]{40,}"/;

export interface LeftOut {
  path: string;
  reason: string;
}

export interface Collected {
  files: Files;
  leftOut: LeftOut[];
}

function holdsKey(content: Uint8Array): boolean {
  try {
    return content.length <= MAX_KEY_FILE_BYTES && KEY_CONTENT.test(decodeText(content, ""));
  } catch {
    return false;
  }
}

/** The folders of the installed npm packages that only `devDependencies` lead to. */
function developmentPackages(root: string): Set<string> {
  function namesIn(folder: string, fields: string[]): string[] {
    const path = join(root, folder, "package.json");
    const json: Json = existsSync(path) ? parseJson(readText(path), path) : {};
    return fields.map((field) => getKey(json, field)).flatMap((list) => (isObject(list) ? Object.keys(list) : []));
  }
  function locate(from: string, name: string): string | undefined {
    const folder = posix.join(from, "node_modules", name);
    if (existsSync(join(root, folder))) return folder;
    return from === "." ? undefined : locate(posix.dirname(from), name);
  }
  const needed = ["dependencies", "optionalDependencies", "peerDependencies"];
  function reached(fields: string[]): Set<string> {
    const found = new Set(namesIn(".", fields).flatMap((name) => locate(".", name) ?? []));
    for (const folder of found) for (const name of namesIn(folder, needed)) found.add(locate(folder, name) ?? folder);
    return found;
  }
  if (!existsSync(join(root, "node_modules"))) return new Set();
  const kept = reached(needed);
  return new Set([...reached(["devDependencies"])].filter((folder) => !kept.has(folder)));
}

/** The files of a plugin's folder that go into its package. `privateFolders` are real paths that never do. */
export function collectFiles(folder: string, privateFolders: readonly string[] = []): Collected {
  const [files, leftOut] = [new Map<string, PackageFile>(), [] as LeftOut[]];
  const [root, ignoreFile] = [realPath(folder), join(folder, IGNORE_FILE)];
  const ignored = ignore({ ignorecase: false, allowRelativePaths: true }).add(
    existsSync(ignoreFile) ? readText(ignoreFile) : "",
  );
  const development = developmentPackages(folder);
  let bytes = 0;

  function reasonToLeave(path: string, isFolder: boolean): string | undefined {
    if (path === MANIFEST_FILE) return undefined;
    if (privateFolders.includes(join(root, path))) return "knirv's own state";
    if (ignored.ignores(isFolder ? `${path}/` : path)) return `in ${IGNORE_FILE}`;
    if (development.has(path)) return "a development dependency";
    return LEFT_OUT_BY_NAME.find(([pattern]) => pattern.test(basename(path)))?.[1];
  }

  function take(path: string): string | undefined {
    const stats = lstatSync(join(folder, path));
    const reason = reasonToLeave(path, stats.isDirectory());
    if (reason !== undefined) return reason;
    if (!isPackagePath(path)) throw cannotPack(folder, `the name "${path}" does not work on every system`);
    if (stats.isDirectory()) return void walk(`${path}/`);
    if (!stats.isFile()) throw cannotPack(folder, `"${path}" is a link or a device`);
    if (files.size >= MAX_FILES) throw cannotPack(folder, `it has more than ${MAX_FILES} files`);
    bytes += stats.size + ENTRY_BYTES;
    if (bytes > MAX_UNPACKED_BYTES) throw cannotPack(folder, `it is larger than ${formatBytes(MAX_UNPACKED_BYTES)}`);
    const content = readBytes(join(folder, path), MAX_UNPACKED_BYTES);
    if (holdsKey(content)) return "holds a private key";
    files.set(path.normalize("NFC"), { content, executable: (stats.mode & 0o100) !== 0 });
    return undefined;
  }

  function walk(prefix: string): void {
    for (const name of readdirSync(join(folder, prefix)).toSorted()) {
      const reason = take(prefix + name);
      if (reason !== undefined) leftOut.push({ path: prefix + name, reason });
    }
  }

  walk("");
  return { files, leftOut };
}
