import { statSync } from "node:fs";
import type { Context } from "../../platform/context.js";
import type { ContentHash } from "../../protocol/hash.js";
import { listPackage } from "./packages.js";
import { homeServiceDatabase } from "./service-database.js";

/** Lets this home's node serve a file of the content store, which also holds what must stay private. */
export async function sharePackage(ctx: Context, hash: ContentHash, path: string): Promise<void> {
  await (await homeServiceDatabase(ctx)).write((sql) => listPackage(sql, { hash, size: statSync(path).size }));
}
