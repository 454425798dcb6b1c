import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Context } from "../../platform/context.js";
import { toKnirvError, unverified } from "../../platform/errors.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { MAX_PACKAGE_BYTES } from "../../plugins/archive.js";
import { contentPath, loadContent, storeContent } from "../../plugins/content-store.js";
import { openPackage } from "../../plugins/package.js";
import { checkPlugin } from "../../plugins/runtimes.js";
import { type Descriptor, GivenHashSchema } from "../../protocol/descriptor.js";
import { hashContent } from "../../protocol/hash.js";
import { findCapability } from "../capabilities/find.js";
import { describePackage, type PackageInfo } from "./pack.js";
import { fetchPackage, packageHashOf, requireAsDescribed } from "./registered.js";
import { identityOf, noteVersion } from "./shelf.js";
import { packageBytes } from "./source.js";

export interface Downloaded extends PackageInfo {
  id: string;
  owner: string;
  /** The package, in the home's store. */
  file: string;
}

async function download(ctx: Context, descriptor: Descriptor): Promise<Downloaded> {
  const { id, owner, version } = descriptor;
  const archive = await fetchPackage(ctx, descriptor);
  const plugin = openPackage(archive, id);
  requireAsDescribed(descriptor, plugin);
  await checkPlugin(plugin);
  const info = describePackage({ plugin, archive });
  await noteVersion(ctx, await identityOf(ctx, descriptor, info.runtime), version, info.hash);
  return { id, owner, ...info, version, file: contentPath(ctx, info.hash) };
}

/**
 * Fetches a published plugin and checks it against the hash that its owner signed. Nothing is run or paid.
 * `from` is the path of a copy to take instead.
 */
export async function downloadPlugin(ctx: Context, reference: string, from?: string): Promise<Downloaded> {
  const { descriptor } = await findCapability(ctx, reference);
  if (from !== undefined) {
    const archive = packageBytes(ctx, from);
    requireHash(from, hashContent(archive), packageHashOf(descriptor), `the hash of ${descriptor.id} on the ledger`);
    storeContent(ctx, archive);
  }
  return download(ctx, descriptor);
}

export interface VerifyRequest {
  /** The path of a folder or a package, or a published plugin, whose stored copy is then checked. */
  source: string;
  /** For a path: the capability that it must be. Otherwise it is the one with its name and version, if there is one. */
  against?: string | undefined;
  /** The hash that it must have. With it, a path needs no ledger. */
  hash?: string | undefined;
}

export interface Verified extends PackageInfo {
  valid: true;
  /** What vouches for the bytes. With `nothing`, the package is only well formed. */
  matches: "ledger" | "hash" | "nothing";
  id?: string | undefined;
  owner?: string | undefined;
}

function requireHash(source: string, actual: string, expected: string | undefined, whose: string): void {
  if (expected === undefined || actual === expected) return;
  const message = `${source} hashes to ${actual}, but ${whose} is ${expected}.`;
  throw unverified("hash_mismatch", message, "Do not run it. Get a good copy with: knirv plugin download");
}

async function namesake(ctx: Context, { name, version }: PackageInfo): Promise<Descriptor | undefined> {
  try {
    return (await findCapability(ctx, `${name}@${version}`)).descriptor;
  } catch (error) {
    if (toKnirvError(error).kind === "not_found") return undefined;
    throw error;
  }
}

export async function verifyPlugin(ctx: Context, { source, against, hash }: VerifyRequest): Promise<Verified> {
  const reject = rejectIn("--hash", "bad_hash", "Write it as sha256: and 64 hex digits.");
  const given = hash === undefined ? undefined : parseShape(GivenHashSchema, hash, reject);
  const isPath =
    existsSync(resolve(ctx.cwd, source)) || against !== undefined || /^[^:]*[/\\]|\.(tgz|mcpb)$/.test(source);
  if (!isPath) {
    const { descriptor } = await findCapability(ctx, source);
    // An altered copy is reported here, where a download would mend it.
    loadContent(ctx, packageHashOf(descriptor), MAX_PACKAGE_BYTES);
    const found = await download(ctx, descriptor);
    requireHash(found.id, found.hash, given, "the hash that you gave");
    return { valid: true, matches: "ledger", ...found };
  }

  // Hashes come before parsing, so that damage is reported as a failed check.
  const archive = packageBytes(ctx, source);
  const requireSigned = (one: Descriptor | undefined): void =>
    requireHash(
      resolve(ctx.cwd, source),
      hashContent(archive),
      one && packageHashOf(one),
      `the hash of ${one?.id}@${one?.version} on the ledger`,
    );
  requireHash(source, hashContent(archive), given, "the hash that you gave");
  let descriptor = against === undefined ? undefined : (await findCapability(ctx, against)).descriptor;
  requireSigned(descriptor);
  const plugin = openPackage(archive, source);
  await checkPlugin(plugin);
  const info = describePackage({ plugin, archive });
  if (given === undefined) descriptor ??= await namesake(ctx, info);
  requireSigned(descriptor);
  if (descriptor) requireAsDescribed(descriptor, plugin);
  // A word that names both a folder and a published plugin has both checked.
  if (descriptor?.name === source) loadContent(ctx, info.hash, MAX_PACKAGE_BYTES);
  const matches = descriptor ? "ledger" : given ? "hash" : "nothing";
  return { valid: true, matches, id: descriptor?.id, owner: descriptor?.owner, ...info };
}
