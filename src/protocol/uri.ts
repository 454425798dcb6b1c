import { base32 } from "@scure/base";
import { invalid, type KnirvError } from "../platform/errors.js";
import { isTxHash, parseTxHash, sha256, type TxHash } from "./hash.js";

export const URI_TYPES: readonly string[] = [
  ..."chain nrn ulora mcpcontext resource tool prompt memoryservice memory capability dev".split(" "),
  ..."errornode skillnode ideanode propertynode usdscene usdasset skill llm error".split(" "),
];

export type Query = Record<string, string>;

/** A parsed `knirv://` URI. Only the `canonical` kind names something on a ledger. */
export type Uri = { canonical: string } & (
  | { kind: "canonical"; id: string; type: string; path: string; query: Query }
  | { kind: "action"; name: string; query: Query }
  | { kind: "content_pointer"; contentKind: string; hash: string }
  | { kind: "legacy_dve"; form: "id" | "hash/id" | "dve/id/name"; id: string; hash?: string; name?: string }
);

export function isUri(text: string): boolean {
  return /^\s*knirv:/i.test(text);
}

/** A host-safe stand-in for an id: the first 32 base32 characters of its hash. */
export function deriveUriId(raw: string): string {
  return base32.encode(sha256(raw)).slice(0, 32).toLowerCase();
}

function uriId(raw: string): string {
  return /^[a-z0-9-]{1,63}$/i.test(raw) ? raw.toLowerCase() : deriveUriId(raw);
}

function formatQuery(query: Query): string {
  // encodeURIComponent leaves five characters that RFC 3986 reserves.
  const escape = (text: string): string =>
    encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
  const pairs = Object.entries(query).toSorted(([first], [second]) => (first < second ? -1 : 1));
  return pairs.map(([key, value], index) => `${index === 0 ? "?" : "&"}${escape(key)}=${escape(value)}`).join("");
}

export function formatUri(parts: { id: string; type: string; path?: string; query?: Query }): string {
  return `knirv://${uriId(parts.id)}.${parts.type}${parts.path || "/"}${formatQuery(parts.query ?? {})}`;
}

/** The older forms, whose host is a single label. */
function parseBareHost(host: string, path: string, query: Query): Uri | undefined {
  const canonical = `knirv://${host}${path}`;
  const [first, second] = path.split("/").filter(Boolean);
  if (host === "auth" || host === "sign") {
    return { kind: "action", canonical: `knirv://${host}${formatQuery(query)}`, name: host, query };
  }
  if (host === "network") {
    const [, contentKind, hash] = /^\/([^_/]+)_([^/]+)$/.exec(path) ?? [];
    return contentKind && hash ? { kind: "content_pointer", canonical, contentKind, hash } : undefined;
  }
  if (first === undefined) return { kind: "legacy_dve", canonical: `knirv://${host}`, form: "id", id: host };
  if (second === undefined) return { kind: "legacy_dve", canonical, form: "hash/id", id: first, hash: host };
  return host === "dve" ? { kind: "legacy_dve", canonical, form: "dve/id/name", id: first, name: second } : undefined;
}

export function parseUri(text: string): Uri {
  const reject = (reason: string): KnirvError =>
    invalid("bad_uri", `"${text}" is not a KNIRV URI: ${reason}.`, "Write it like knirv://word-count.resource/");
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  if (url?.protocol !== "knirv:" || url.hostname === "") throw reject("it must start with knirv:// and a host");
  if (url.username || url.password || url.port || url.hash) throw reject("it may have no user, port or fragment");

  const host = url.hostname.toLowerCase();
  const query = Object.fromEntries([...url.searchParams].map(([key, value]) => [key.toLowerCase(), value]));
  const [label = "", type, ...extra] = host.split(".");
  if (type === undefined) {
    const uri = parseBareHost(host, url.pathname, query);
    if (uri) return uri;
    throw reject("its host must be <id>.<type>");
  }
  if (label === "" || extra.length > 0) throw reject("host must have exactly two labels");
  if (!URI_TYPES.includes(type)) throw reject(`unknown resource type: ${type}`);
  const parts = { id: uriId(label), type, path: url.pathname || "/", query };
  if (type === "usdasset" && query.sha256?.toLowerCase().startsWith(parts.id) === false) {
    throw reject("usdasset id must be a prefix of sha256");
  }
  return { kind: "canonical", canonical: formatUri(parts), ...parts };
}

/** A hash is one character too long for a host label, so the label is its start and the query has all of it. */
function hashUriOf(id: TxHash, type: string): string {
  return formatUri({ id: id.slice(2, 34), type, query: { sha256: id.slice(2) } });
}

function hashOfUri(text: string, types: readonly string[], noun: string, shownBy: string): TxHash {
  const uri = parseUri(text);
  if (uri.kind === "canonical" && types.includes(uri.type)) {
    // Others write the whole hash as the label, which the canonical form hashes away.
    const hex = uri.query.sha256?.toLowerCase() ?? /\/\/(?:0x)?([0-9a-f]{64})\./i.exec(text)?.[1];
    if (hex !== undefined && (uri.query.sha256 === undefined || hex.startsWith(uri.id))) return parseTxHash(hex);
  }
  throw invalid("bad_uri", `${uri.canonical} names no ${noun}.`, `A ${noun}'s URI is shown by: ${shownBy}`);
}

export function recordUriOf(id: TxHash): string {
  return hashUriOf(id, "mcpcontext");
}

export function recordIdOfUri(text: string): TxHash {
  return hashOfUri(text, ["mcpcontext"], "record", "knirv audit show <recordId>");
}

export function problemUriOf(id: TxHash): string {
  return hashUriOf(id, "errornode");
}

export function isProblemUri(text: string): boolean {
  return /^\s*knirv:\/\/[^./]+\.error(node)?\b/i.test(text);
}

/** Of a problem's id or its URI. */
export function problemIdOf(text: string): TxHash {
  if (isUri(text)) return hashOfUri(text, ["errornode", "error"], "problem", "knirv graph show <problem>");
  if (isTxHash(text)) return parseTxHash(text);
  throw invalid(
    "bad_hash",
    `"${text}" is not a problem's id.`,
    "It is 0x and 64 hex digits. List them with: knirv graph problems",
  );
}

/** A skill has its plugin's label. */
export function skillUriOf(pluginUri: string, version: string): string {
  return `${pluginUri.replace(/\.resource\/$/, ".skillnode/")}${formatQuery({ version })}`;
}

/** The plugin's URI for a skill's. Any other text is left as it is. */
export function pluginOfSkillUri(text: string): string {
  return text.replace(/^(\s*knirv:\/\/[^./]+)\.skill(node)?(?=[/?@]|$)/i, "$1.resource");
}
