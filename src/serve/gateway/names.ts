import { hashContent } from "../../protocol/hash.js";

/** The longest name that every model provider takes for a tool. */
export const MAX_NAME_LENGTH = 64;
const FITS = /^[A-Za-z0-9_-]{1,64}$/;
const DIGEST_LENGTH = 8;

function withDigest(wish: string, identity: string): string {
  const digest = hashContent(identity).slice(-DIGEST_LENGTH);
  return `${wish.replace(/[^A-Za-z0-9_-]+/g, "_").slice(0, MAX_NAME_LENGTH - DIGEST_LENGTH - 1)}_${digest}`;
}

/**
 * `wish` itself if it fits and is free. Otherwise what fits of it, and a digest of `identity`:
 * never a counter, which would change with the order of a list.
 */
export function fitName(wish: string, identity: string, isTaken: (name: string) => boolean): string {
  let name = FITS.test(wish) ? wish : withDigest(wish, identity);
  for (let salt = ""; isTaken(name); salt += "+") name = withDigest(wish, identity + salt);
  return name;
}
