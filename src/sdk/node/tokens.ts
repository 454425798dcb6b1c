import type { Database, SqlRow } from "../../ledger/store/database.js";
import type { Context } from "../../platform/context.js";
import { invalid, notFound } from "../../platform/errors.js";
import { didYouMean } from "../../platform/suggest.js";
import { formatTime } from "../../platform/time.js";
import { hashContent } from "../../protocol/hash.js";

export const SCOPES = ["read", "write", "upload", "faucet", "metrics"] as const;
export type Scope = (typeof SCOPES)[number];

/** What publishing and buying need. */
const USUAL_SCOPES: readonly Scope[] = ["read", "write", "upload"];
const SESSION_MS = 86_400_000;
const MAX_SESSIONS = 100;
const MAX_LIFETIME_MS = 100 * 365 * 86_400_000;

export interface TokenInfo {
  name: string;
  scopes: Scope[];
  created: string;
  expires: string | null;
  expired: boolean;
}

/** A node's tokens. Only their hashes are kept, and each request looks its own up, so a revocation holds at once. */
export interface Tokens {
  /** The token itself is returned this once. */
  create(request: {
    name: string;
    scopes?: readonly Scope[];
    lifetimeMs?: number | undefined;
  }): Promise<TokenInfo & { token: string }>;
  list(): Promise<TokenInfo[]>;
  /** Ends its sessions too. */
  revoke(name: string): Promise<TokenInfo>;
  identify(token: string): Promise<TokenInfo | undefined>;
  /** A second token with the rights of `token` for a day, for the original's clients, which log in and out. */
  startSession(name: string, token: string): Promise<{ token: string; scopes: Scope[] } | undefined>;
  endSession(token: string): Promise<void>;
}

const INSERT = "INSERT INTO tokens (hash, name, scopes, created, expires, session) VALUES (?, ?, ?, ?, ?, ?)";
const BY_HASH = "SELECT * FROM tokens WHERE hash = ? AND (expires IS NULL OR expires > ?)";
const BY_NAME = "SELECT * FROM tokens WHERE name = ? AND session = 0";

export function newToken({ random }: Pick<Context, "random">): string {
  return `knirv_${Buffer.from(random(32)).toString("base64url")}`;
}

export function tokensIn({ now, random }: Pick<Context, "now" | "random">, database: Database): Tokens {
  const describe = ({ name, scopes, created, expires }: SqlRow): TokenInfo => ({
    name: String(name),
    scopes: String(scopes).split(" ") as Scope[],
    created: formatTime(Number(created)),
    expires: expires === null ? null : formatTime(Number(expires)),
    expired: expires !== null && Number(expires) <= now(),
  });
  const list = async (): Promise<TokenInfo[]> =>
    (await database.all("SELECT * FROM tokens WHERE session = 0 ORDER BY name")).map(describe);

  return {
    list,
    async create({ name, scopes = [], lifetimeMs }) {
      if (!/^\w[\w.@-]{0,63}$/.test(name)) {
        throw invalid("bad_name", `"${name}" cannot name a token.`, "Use up to 64 letters, digits and . _ - @");
      }
      const [token, created] = [newToken({ random }), now()];
      const granted = (scopes.length > 0 ? SCOPES.filter((scope) => scopes.includes(scope)) : USUAL_SCOPES).join(" ");
      const expires = lifetimeMs === undefined ? null : created + Math.min(lifetimeMs, MAX_LIFETIME_MS);
      await database.write(async (sql) => {
        if ((await sql.all(BY_NAME, [name])).length > 0) {
          throw invalid(
            "token_exists",
            `There is already a token "${name}".`,
            `Revoke it first: knirv node token revoke ${name}`,
          );
        }
        await sql.run(INSERT, [hashContent(token), name, granted, created, expires, 0]);
      });
      return { ...describe({ name, scopes: granted, created, expires }), token };
    },
    async revoke(name) {
      const all = await list();
      const found = all.find((one) => one.name === name);
      if (!found) {
        const hint = didYouMean(
          name,
          all.map((one) => one.name),
          "List them: knirv node token list",
        );
        throw notFound("token_not_found", `There is no token "${name}".`, hint);
      }
      await database.write((sql) => sql.run("DELETE FROM tokens WHERE name = ?", [name]));
      return found;
    },
    identify: async (token) => (await database.all(BY_HASH, [hashContent(token), now()])).map(describe)[0],
    async startSession(name, parent) {
      const isParent = (row: SqlRow): boolean => row.name === name && row.session === 0;
      // A stranger's guess must not take the write lock.
      if (!(await database.all(BY_HASH, [hashContent(parent), now()])).some(isParent)) return undefined;
      return database.write(async (sql) => {
        const row = (await sql.all(BY_HASH, [hashContent(parent), now()])).find(isParent);
        if (!row) return undefined;
        const [token, expires] = [newToken({ random }), Math.min(now() + SESSION_MS, Number(row.expires ?? Infinity))];
        const newest = `SELECT hash FROM tokens WHERE name = ? AND session = 1 ORDER BY created DESC LIMIT ${MAX_SESSIONS - 1}`;
        await sql.run(`DELETE FROM tokens WHERE name = ? AND session = 1 AND hash NOT IN (${newest})`, [name, name]);
        await sql.run(INSERT, [hashContent(token), name, String(row.scopes), now(), expires, 1]);
        return { token, scopes: describe(row).scopes };
      });
    },
    endSession: (token) =>
      database.write((sql) => sql.run("DELETE FROM tokens WHERE hash = ? AND session = 1", [hashContent(token)])),
  };
}
