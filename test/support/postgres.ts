import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { afterAll, type TestContext, vi } from "vitest";
import { needs } from "./needs.js";

const DEBIAN = "/usr/lib/postgresql";
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : [];
const bin = [...versions, ...process.env.PATH.split(":")].find((folder) => existsSync(join(folder, "initdb")));

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export async function runSql(url: string, statement: string) {
  const client = new pg.Client(url).on("error", () => undefined);
  await client.connect();
  return (await client.query(statement).finally(() => client.end())).rows;
}

async function startCluster() {
  const [folder, port] = [mkdtempSync(join(tmpdir(), "knirv-postgres-")), await freePort()];
  // PostgreSQL refuses to run as root.
  const id = (flag) => Number(execFileSync("id", [flag, "postgres"]));
  const user = process.getuid() === 0 ? { uid: id("-u"), gid: id("-g") } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, stdio: "ignore" } as const;
  // A locale that sorts text unlike SQLite, and commits that are not synced by default: the store must overrule both.
  const locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=icu", "--icu-locale=en"];
  execFileSync(join(bin, "initdb"), ["-D", folder, "-U", "knirv", "--auth=trust", "--no-sync", ...locale], options);
  const settings = ["-h", "127.0.0.1", "-p", String(port), "-k", folder, "-c", "synchronous_commit=off"];
  const server = spawn(join(bin, "postgres"), ["-D", folder, ...settings], options);
  const base = `postgres://knirv@127.0.0.1:${port}`;
  async function stop() {
    if (server.kill("SIGQUIT")) await once(server, "exit");
    rmSync(folder, { recursive: true, force: true });
  }
  await vi
    .waitFor(() => runSql(`${base}/postgres`, "SELECT 1"), 60_000)
    .catch((error) => stop().then(() => Promise.reject(error)));
  return { base, stop };
}

/** A throwaway cluster on loopback for one test file. Each call of the result gives the URL of a new, empty database. */
export function usePostgres() {
  let cluster: ReturnType<typeof startCluster> | undefined;
  let count = 0;
  afterAll(async () => (await cluster)?.stop());
  return async (test: TestContext) => {
    needs(test, bin !== undefined, "PostgreSQL 15 or later");
    const { base } = await (cluster ??= startCluster());
    await runSql(`${base}/postgres`, `CREATE DATABASE test${++count}`);
    return `${base}/test${count}`;
  };
}
