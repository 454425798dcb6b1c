import { systemError } from "../threads/disk.js";
import type { Job } from "../threads/messages.js";
import { randomSource } from "../threads/random.js";
import type { Calls, Memory } from "./abi.js";

const NS_PER_MS = 1e6;
const REALTIME = 0;
const CLOCK_EVENT = 0;
const [SUBSCRIPTION_BYTES, EVENT_BYTES] = [48, 32];
const MAX_SUBSCRIPTIONS = 1024;
const RANDOM_CHUNK = 65_536;

/** The calls for arguments, variables, time and randomness. */
export function systemCalls({ main, access, deterministic }: Job, memory: Memory): Calls {
  const random = randomSource(deterministic);
  const started = performance.now();
  /** In a deterministic run, time passes only by sleeping, which takes none. Go needs a start above 0. */
  let slept = 1;

  function nowNs(clock: number): bigint {
    if (clock === REALTIME) return BigInt(Math.floor(Date.now())) * BigInt(NS_PER_MS);
    return BigInt(Math.ceil(deterministic ? slept : 1 + (performance.now() - started) * NS_PER_MS));
  }

  function stringCalls(name: string, strings: string[]): Calls {
    const encoded = strings.map((text) => Buffer.from(`${text}\0`));
    return {
      [`${name}_sizes_get`](countAt: number, sizeAt: number) {
        memory.putSize(countAt, encoded.length);
        memory.putSize(sizeAt, Buffer.concat(encoded).length);
      },
      [`${name}_get`](pointers: number, at: number) {
        for (const [index, bytes] of encoded.entries()) {
          memory.putSize(pointers + 4 * index, at);
          memory.bytes(at, bytes.length).set(bytes);
          at += bytes.length;
        }
      },
    };
  }

  function subscription(at: number): { userData: bigint; type: number; waitNs: number } {
    const view = memory.view(at, SUBSCRIPTION_BYTES);
    const [userData, type] = [view.getBigUint64(0, true), view.getUint8(8)];
    const from = view.getUint16(40, true) & 1 ? nowNs(view.getUint32(16, true)) : 0n;
    // Files and the standard streams are always ready.
    return {
      userData,
      type,
      waitNs: type === CLOCK_EVENT ? Math.max(0, Number(view.getBigUint64(24, true) - from)) : 0,
    };
  }

  return {
    ...stringCalls("args", [main]),
    ...stringCalls(
      "environ",
      Object.entries(access.env).map((pair) => pair.join("=")),
    ),
    clock_res_get: (_clock: number, out: number) => memory.putLong(out, NS_PER_MS),
    clock_time_get: (clock: number, _precision: number, out: number) => memory.putLong(out, nowNs(clock)),
    sched_yield: () => undefined,
    random_get(at: number, length: number) {
      const target = memory.bytes(at, length);
      for (let done = 0; done < length; done += RANDOM_CHUNK)
        target.set(random(Math.min(RANDOM_CHUNK, length - done)), done);
    },
    poll_oneoff(at: number, events: number, count: number, out: number) {
      if (count === 0 || count > MAX_SUBSCRIPTIONS) throw systemError("EINVAL");
      const asked = Array.from({ length: count }, (_, index) => subscription(at + index * SUBSCRIPTION_BYTES));
      const waitNs = Math.min(...asked.map((one) => one.waitNs));
      if (deterministic) slept += waitNs;
      else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitNs / NS_PER_MS);
      const due = asked.filter((one) => one.waitNs === waitNs);
      memory.bytes(events, due.length * EVENT_BYTES).fill(0);
      for (const [index, { userData, type }] of due.entries()) {
        memory.putLong(events + index * EVENT_BYTES, userData);
        memory.view(events + index * EVENT_BYTES, EVENT_BYTES).setUint8(10, type);
      }
      memory.putSize(out, due.length);
    },
  };
}
