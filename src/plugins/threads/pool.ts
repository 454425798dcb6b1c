import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import type { Context } from "../../platform/context.js";
import { MIB } from "../../platform/limits.js";
import { getSetting } from "../../platform/settings.js";
import type { Files } from "../archive.js";
import type { Order } from "./messages.js";

/** QuickJS recurses on the thread's own stack, which must outlast the limit that QuickJS enforces. */
const THREAD_STACK_MB = 32;
const MAX_IDLE_THREADS = 4;

export interface Thread {
  worker: Worker;
  /** The files that it has been sent. */
  files?: Files;
}

/** Threads that wait for a call. They run only our code; each call gets a sandbox of its own on one. */
export interface Pool {
  capacity: number;
  /** Whether more calls are expected, so that making a sandbox ahead of time pays. */
  busy: boolean;
  idle: Thread[];
}

export function poolOf(ctx: Context): Promise<Pool> {
  return ctx.resources.use<Pool>(
    "sandbox-threads",
    () => ({ capacity: MAX_IDLE_THREADS, busy: false, idle: [] }),
    async (pool) => {
      pool.capacity = 0;
      await Promise.all(pool.idle.splice(0).map(({ worker }) => worker.terminate()));
    },
  );
}

export function startThread(pool: Pool): Thread {
  const worker = new Worker(createRequire(import.meta.url).resolve("#dist/sandbox-worker"), {
    env: {},
    execArgv: [],
    resourceLimits: { stackSizeMb: THREAD_STACK_MB },
  });
  const forget = (): void => void (pool.idle = pool.idle.filter((thread) => thread.worker !== worker));
  worker.on("error", forget).on("exit", forget).unref();
  return { worker };
}

/** Has a thread wait for the next call. `false` if the pool has no room for it. */
export function park(pool: Pool, thread: Thread, memoryBytes: number): boolean {
  if (pool.idle.length >= pool.capacity) return false;
  if (pool.busy) thread.worker.postMessage({ kind: "prepare", memoryBytes } satisfies Order);
  thread.worker.unref();
  pool.idle.push(thread);
  return true;
}

/** A fresh sandbox waits for every call after the second. A long-lived process can have one wait for the first too. */
export async function keepSandboxReady(ctx: Context): Promise<void> {
  const pool = await poolOf(ctx);
  pool.busy = true;
  if (pool.idle.length === 0) park(pool, startThread(pool), getSetting(ctx, "limits.memory") * MIB);
}
