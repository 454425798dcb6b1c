import type { Context } from "../../platform/context.js";
import { readAccess } from "../gateway/access.js";
import { permittedCapabilities } from "../gateway/registry.js";
import { payerOf } from "../sender.js";

const MOST_NAMED = 5;

/** Tells a host which of its capabilities callers would still run for themselves. */
export async function mentionUnhosted(ctx: Context, url: string): Promise<void> {
  const owned = await permittedCapabilities(ctx, await readAccess(ctx, []), await payerOf(ctx));
  const ids = owned.filter(({ hosting }) => !hosting).map(({ id }) => id);
  if (owned.length === 0)
    ctx.ui.warn(`You own no capability yet. Publish one: knirv mcp register <folder> --hosted-at ${url}`);
  if (ids.length === 0) return;
  const names = `${ids.slice(0, MOST_NAMED).join(", ")}${ids.length > MOST_NAMED ? " and more" : ""}`;
  ctx.ui.warn(
    `\`mcp invoke\` does not come here for ${names}. Name this host: knirv mcp update <id> --version <next> --hosted-at ${url}`,
  );
}
