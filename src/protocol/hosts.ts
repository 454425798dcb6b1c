const DEFAULT_PORTS: Record<string, string> = { "http:": "80", "https:": "443" };

export interface HostPattern {
  /** As a URL spells it: lower case, in Punycode, and an IPv6 address in brackets. */
  name: string;
  /** Whether it means the hosts under `name`, and not `name` itself. */
  wildcard: boolean;
  port: string | undefined;
}

/** Reads `example.com`, `*.example.com` or `127.0.0.1:8080`. `*` alone is every host. */
export function parseHostPattern(text: string): HostPattern | undefined {
  if (text === "*") return { name: "", wildcard: true, port: undefined };
  const [, star, host, port] = /^(\*\.)?(\[[\da-f:.]+\]|[^\s/\\:@*?#%[\]]+)(?::(\d{1,5}))?$/i.exec(text) ?? [];
  if (host === undefined || !URL.canParse(`http://${host}:${port ?? 80}`)) return undefined;
  const name = new URL(`http://${host}`).hostname.replace(/\.$/, "");
  return { name, wildcard: star !== undefined, port: port && String(Number(port)) };
}

/** The patterns that cover `url`. One without a port covers only the scheme's usual port. */
export function patternsCovering(patterns: readonly string[], url: URL): HostPattern[] {
  const host = url.hostname.replace(/\.$/, "");
  return patterns
    .flatMap((text) => parseHostPattern(text) ?? [])
    .filter(({ name, wildcard, port }) => {
      if (name === "") return true;
      const samePort = port === undefined ? url.port === "" : port === (url.port || DEFAULT_PORTS[url.protocol]);
      return samePort && (wildcard ? host.endsWith(`.${name}`) : host === name);
    });
}
