import pg from "pg";
import { invalid } from "../../platform/errors.js";
import type { Database, Sql, SqlRow, SqlValue } from "./database.js";
import { explainPostgres, translate } from "./postgres-dialect.js";
import { createWatchers } from "./watchers.js";

const CHANNEL = "knirv_commits";
/** Writers queue on this lock, which is what orders the blocks of several nodes. It spells "knirv". */
const WRITE_LOCK = 0x6b_6e_69_72_76;
/** A notice is lost while its connection is down, so watchers are also woken this often. */
const RECHECK_MS = 2000;
const MAX_PREPARED = 500;

// A node that freezes while it holds the lock is thrown out, and a server that skips syncs by default is overruled.
const BEGIN_WRITE = `BEGIN ISOLATION LEVEL READ COMMITTED;
  SET LOCAL idle_in_transaction_session_timeout = '30s';
  SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';
  SELECT pg_advisory_xact_lock(${WRITE_LOCK})`;

/** The URL without its password and options, for messages. */
function locationOf(url: string): string {
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url)) {
    throw invalid(
      "bad_url",
      "The database is not a PostgreSQL URL.",
      "Write it like postgres://knirv@db.example/knirv.",
    );
  }
  const { protocol, username, host, pathname } = new URL(url);
  return `${protocol}//${username && `${username}@`}${host}${pathname}`;
}

function configOf(url: string): pg.PoolConfig {
  const types = new pg.TypeOverrides();
  // No count or amount exceeds 2^53.
  for (const type of [pg.types.builtins.INT8, pg.types.builtins.NUMERIC]) types.setTypeParser(type, Number);
  return {
    connectionString: url,
    types,
    application_name: "knirv",
    connectionTimeoutMillis: 10_000,
    query_timeout: 120_000,
    keepAlive: true,
  };
}

function listenForCommits(config: pg.ClientConfig, notify: () => void): () => void {
  let client: pg.Client | undefined;
  function connect(): void {
    const own = (client = new pg.Client(config));
    const drop = (): void => {
      if (client === own) client = undefined;
      own.end().catch(() => undefined);
    };
    own.on("notification", notify).on("error", drop);
    own
      .connect()
      .then(() => own.query(`LISTEN ${CHANNEL}`))
      .then(notify, drop);
  }
  connect();
  const timer = setInterval(() => (client ? notify() : connect()), RECHECK_MS);
  return () => {
    clearInterval(timer);
    client?.end().catch(() => undefined);
  };
}

/** A PostgreSQL database that many nodes may use at once. It connects on first use. */
export function openPostgres(url: string): Database {
  const [location, config] = [locationOf(url), configOf(url)];
  // An idle connection that breaks is dropped by the pool, and the next query makes another.
  const pool = new pg.Pool(config).on("error", () => undefined);
  pool.on("connect", (client) => client.on("error", () => undefined));
  const watchers = createWatchers((notify) => listenForCommits(config, notify));
  const prepared = new Map<string, pg.QueryConfig>();
  let lastWrite: Promise<unknown> = Promise.resolve();

  const explain = (error: unknown): never => {
    throw explainPostgres(error, location);
  };

  function sqlOn(client: pg.Pool | pg.PoolClient): Sql {
    async function all(statement: string, values: readonly SqlValue[] = []): Promise<SqlRow[]> {
      let query = prepared.get(statement);
      if (!query) {
        query = { text: translate(statement) };
        if (values.length > 0 && prepared.size < MAX_PREPARED)
          prepared.set(statement, Object.assign(query, { name: `s${prepared.size}` }));
      }
      return (await client.query<SqlRow>({ ...query, values: [...values] }).catch(explain)).rows;
    }
    return { all, run: async (statement, values) => void (await all(statement, values)) };
  }

  async function transact<T>(begin: string, work: (sql: Sql) => Promise<T>, commit: string): Promise<T> {
    const client = await pool.connect().catch(explain);
    let isBroken = false;
    try {
      await client.query(begin).catch(explain);
      const result = await work(sqlOn(client));
      await client.query(commit).catch(explain);
      return result;
    } catch (error) {
      await client.query("ROLLBACK").catch(() => (isBroken = true));
      throw error;
    } finally {
      client.release(isBroken);
    }
  }

  const { all } = sqlOn(pool);
  return {
    location,
    all,
    hasTable: async (name) => (await all("SELECT to_regclass(?)::text AS found", [name]))[0]?.found !== null,
    write(work) {
      // Writers take turns here, so that those who wait for the lock cannot use up the pool.
      // The notice fails in a transaction that has failed, where a bare COMMIT would roll back and report success.
      const result = lastWrite.then(() => transact(BEGIN_WRITE, work, `NOTIFY ${CHANNEL}; COMMIT`));
      lastWrite = result.then(watchers.notify, () => undefined);
      return result;
    },
    snapshot: (work) => transact("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", work, "COMMIT"),
    watch: watchers.add,
    // PostgreSQL checks its own pages and indexes only through an extension that a superuser must add.
    findDamage: async () => undefined,
    async close() {
      await lastWrite;
      await pool.end();
    },
  };
}
