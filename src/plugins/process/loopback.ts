import { parseHostPattern } from "../../protocol/hosts.js";

const FIRST_FREE_PORT = 1024;

/** The granted services on this machine, by port. They are reachable directly, since many clients never proxy them. */
export function loopbackGrants(hosts: readonly string[]): Map<number, string> {
  const local = hosts
    .flatMap((text) => parseHostPattern(text) ?? [])
    .filter(
      ({ name, wildcard, port }) =>
        !wildcard && /^(localhost|127\.0\.0\.1)$/.test(name) && Number(port) >= FIRST_FREE_PORT,
    );
  return new Map(local.map(({ name, port }) => [Number(port), `${name}:${port}`]));
}
