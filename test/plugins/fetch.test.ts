import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { setSetting } from "../../src/platform/settings.js";
import { storeFile } from "../../src/plugins/content-store.js";
import { isPlainlyPrivate, isPublicAddress } from "../../src/plugins/fetch/addresses.js";
import { fetchContent } from "../../src/plugins/fetch/content.js";
import { publicLookup } from "../../src/plugins/fetch/dispatcher.js";
import { guardedFetch, readBody } from "../../src/plugins/fetch/guarded.js";
import { hashContent } from "../../src/protocol/hash.js";
import { patternsCovering } from "../../src/protocol/hosts.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { webServer } from "../support/web.js";

const CONTENT = randomBytes(300_000);
const wanted = { hash: hashContent(CONTENT), label: "data", trusted: true };
const has = (path: string) => readFileSync(path).equals(CONTENT);

/** Serves ranges, but hangs up after `most` bytes of each. */
const ranged =
  (content: Buffer, most = Infinity) =>
  (request, response) => {
    const start = Number(/\d+/.exec(request.headers.range ?? "0")[0]);
    const range = start > 0 ? { "content-range": `bytes ${start}-${content.length - 1}/${content.length}` } : {};
    response.writeHead(start > 0 ? 206 : 200, { "content-length": content.length - start, ...range });
    if (start + most >= content.length) response.end(content.subarray(start));
    else response.write(content.subarray(start, start + most), () => response.socket.end());
  };

test("addresses are told apart, however they are spelled", () => {
  const closed = "0.0.0.0 10.0.0.1 100.64.0.1 127.0.0.2 169.254.0.1 172.31.0.1 192.168.0.1 224.0.0.1 255.255.255.255";
  const closed6 = ":: ::1 fe80::1 fd00::1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1:: ::7f00:1 nonsense";
  expect(`${closed} ${closed6}`.split(" ").filter(isPublicAddress)).toEqual([]);
  const open = ["8.8.8.8", "172.32.0.1", "2606:4700::1", "::ffff:8.8.8.8", "64:ff9b::808:808"];
  expect(open.filter(isPublicAddress)).toEqual(open);
  for (const host of ["2130706433", "0x7f.1", "[::ffff:127.0.0.1]", "LOCALHOST.", "a.localhost"])
    expect(isPlainlyPrivate(new URL(`http://${host}`).hostname), host).toBe(true);
});

test.for([
  ["example.com", "https://EXAMPLE.com./a", true],
  ["example.com", "https://example.com:8443", false],
  ["example.com:443", "https://example.com", true],
  ["example.com", "https://a.example.com", false],
  ["*.example.com", "https://a.b.example.com", true],
  ["*.example.com", "https://badexample.com", false],
  ["bücher.example", "https://xn--bcher-kva.example", true],
] as const)("whether %s covers %s is %s", ([pattern, url, covers]) => {
  expect(patternsCovering([pattern], new URL(url)).length > 0).toBe(covers);
});

test("a name that resolves to a private address gives a socket nothing to connect to", async () => {
  const error = await new Promise((resolve) => publicLookup("localhost", { all: true }, resolve));
  expect(error).toMatchObject({ code: "private_location" });
});

test("every redirect is checked, and credentials stay with their origin", async () => {
  const ctx = contextFor();
  const target = await webServer((_, response) => response.end("there"));
  const first = await webServer((_, response) => response.writeHead(302, { location: target.url }).end());
  const request = { trusted: false, method: "POST", body: "x", headers: { "x-api-key": "secret" } };
  await expect(guardedFetch(ctx, first.url, request)).rejects.toMatchObject({ code: "private_location" });
  await expect(guardedFetch(ctx, first.url, { ...request, hosts: [first.host] })).rejects.toMatchObject({
    code: "host_not_allowed",
  });
  await expect(guardedFetch(ctx, first.url, { ...request, hosts: [first.host, "*"] })).rejects.toMatchObject({
    code: "private_location",
  });
  expect(target.requests).toEqual([]);
  const response = await guardedFetch(ctx, first.url, { ...request, hosts: [first.host, target.host] });
  await expect(readBody(response, 4)).rejects.toMatchObject({ code: "output_too_large" });
  expect(target.requests).toMatchObject([{ method: "GET" }]);
  expect(target.requests[0].headers["x-api-key"]).toBeUndefined();
});

test("a proxy variable is honoured", async () => {
  const proxy = await webServer((request, response) => response.end(request.url));
  const ctx = contextFor(emptyHome(), { env: { HTTP_PROXY: proxy.host } });
  const response = await guardedFetch(ctx, "http://mirror.localhost.test/a", { trusted: true });
  expect(await response.text()).toBe("http://mirror.localhost.test/a");
});

test("sources are tried in order, and one with wrong bytes is skipped and reported", async () => {
  const ctx = contextFor();
  const asked: string[] = [];
  const web = await webServer(({ url }, response) => {
    asked.push(url);
    response.writeHead(url === "/gone" ? 404 : 200).end(url === "/ipfs/bafy/a" ? CONTENT : "wrong");
  });
  await setSetting(ctx, "fetch.ipfsGateway", `${web.url}/ipfs/`);
  const store = { download: async () => void asked.push("node") };
  const hints = ["ipfs://bafy/../../api", "ipfs://bafy/a", `${web.url}/gone`, `${web.url}/bad?token=1`];
  expect(has(await fetchContent(ctx, { ...wanted, store, hints }))).toBe(true);
  await fetchContent(ctx, { ...wanted, store, hints });
  expect(asked).toEqual(["node", "/gone", "/bad?token=1", "/ipfs/bafy/a"]);
  expect(ctx.said).toContain(`Skipped ${web.url}/bad: Its bytes do not match the hash.`);
});

test("a download resumes, and starts again if what another mirror left is wrong", async () => {
  const liar = await webServer(ranged(randomBytes(CONTENT.length), 1000));
  const flaky = await webServer(ranged(CONTENT, 200_000));
  expect(has(await fetchContent(contextFor(), { ...wanted, hints: [liar.url, flaky.url] }))).toBe(true);
  expect(flaky.requests.filter(({ headers }) => headers.range).length).toBeGreaterThan(0);
});

test("a stranger's hints reach no file and no private address until the user allows it", async () => {
  const user = emptyHome();
  const ctx = contextFor(user);
  const web = await webServer(ranged(CONTENT));
  const request = { ...wanted, trusted: false, hints: [web.url, pathToFileURL(user.write("data", CONTENT)).href] };
  await expect(fetchContent(ctx, request)).rejects.toMatchObject({ kind: "denied", code: "private_location" });
  expect(web.requests).toEqual([]);
  await setSetting(ctx, "fetch.allowPrivate", true);
  expect(has(await fetchContent(ctx, { ...request, hints: request.hints.slice(1) }))).toBe(true);
});

test("too much is given up, and an altered copy is mended or refused", async () => {
  const user = emptyHome();
  const ctx = contextFor(user);
  const hints = [user.write("data", CONTENT)];
  await expect(fetchContent(ctx, { ...wanted, hints, maxBytes: 1000 })).rejects.toMatchObject({ code: "wrong_bytes" });
  const stored = await storeFile(ctx, hints[0], "data");
  expect(stored).toMatchObject({ hash: wanted.hash, size: CONTENT.length });
  writeFileSync(stored.path, "altered");
  await expect(fetchContent(ctx, wanted)).rejects.toMatchObject({ code: "package_altered" });
  expect(has(await fetchContent(ctx, { ...wanted, hints }))).toBe(true);
});
