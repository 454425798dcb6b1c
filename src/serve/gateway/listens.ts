import { getKey, type Json, textOf } from "../../platform/json.js";
import type { Desk } from "./desk.js";
import { declaredIn, findActive, MAX_SUBSCRIPTIONS } from "./host.js";

/**
 * The SDK answers a 2026 host's `subscriptions/listen` by itself. This makes the servers behind send what it listens
 * for, and returns the function that ends that. For any other message it does nothing.
 */
export async function followListen(desk: Desk, message: Json | undefined): Promise<(() => void) | undefined> {
  if (textOf(message, "method") !== "subscriptions/listen") return undefined;
  const capabilities = declaredIn(message);
  const wanted = getKey(getKey(getKey(message, "params"), "notifications"), "resourceSubscriptions");
  const uris = [wanted].flat().filter((uri) => typeof uri === "string");
  await Promise.allSettled(desk.viewFor(capabilities).upstreams.map((upstream) => upstream.open()));
  const watches = await Promise.allSettled(
    uris
      .slice(0, MAX_SUBSCRIPTIONS)
      .map(async (uri) => (await findActive(desk, capabilities, "resources", uri)).watch?.()),
  );
  return () => watches.forEach((watch) => watch.status === "fulfilled" && watch.value?.());
}
