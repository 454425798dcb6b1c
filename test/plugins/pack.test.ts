import { spawnSync } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { symlinkSync, utimesSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Header } from "tar/header";
import { expect, test } from "vitest";
import { readArchive } from "../../src/plugins/archive.js";
import { collectFiles } from "../../src/plugins/collect.js";
import { writeArchive } from "../../src/plugins/pack.js";
import { hashContent } from "../../src/protocol/hash.js";
import { emptyHome } from "../support/home.js";
import { needsProgram } from "../support/needs.js";
import { thrown } from "../support/thrown.js";

const file = (text: string) => ({ content: Buffer.from(text), executable: false });
const LONG_PATH = `${"déjà/".repeat(60)}vu.js`;

test("the same files pack to the same bytes, whatever their order, times and neighbours", () => {
  const [first, second] = [emptyHome(), emptyHome()];
  for (const name of ["a.js", "lib/b.js"]) first.write(name, name);
  for (const name of [".env", "server.pem", "lib/b.js", "a.js"]) utimesSync(second.write(name, name), 1000, 1000);
  const hashes = [first, second].map(({ folder }) => hashContent(writeArchive(collectFiles(folder).files, "p")));
  expect(hashes[1]).toBe(hashes[0]);
  expect(hashes[0]).toMatchInlineSnapshot(`"sha256:a798bf2aedc3e8035e19ca1c54c24c93edf0ae6efd12307bb8f0795fb1597764"`);
});

test("we and the system's tar read what we pack, long paths included", (context) => {
  const files = new Map([
    ["empty", file("")],
    [LONG_PATH, file("x".repeat(513))],
  ]);
  const archive = writeArchive(files, "p");
  expect(readArchive(archive, "p")).toEqual(files);
  needsProgram(context, "tar");
  expect(spawnSync("tar", ["-xzO"], { input: archive, encoding: "utf8" }).stdout).toBe("x".repeat(513));
});

test("a link is not followed into a package", () => {
  const { folder, write } = emptyHome();
  symlinkSync(write("secret", "s"), `${folder}/link`);
  expect(thrown(() => collectFiles(folder)).message).toBe(`${folder} cannot be packed: "link" is a link or a device.`);
});

test.for(["../up", "/absolute", "a/../../up", "a\\b"])("a package with the path %s is refused", (path) => {
  expect(thrown(() => readArchive(writeArchive(new Map([[path, file("x")]]), "p"), "p")).code).toBe("bad_package");
});

test("packing honours the ignore file, and leaves out keys whatever they are called", () => {
  const { folder, write } = emptyHome();
  const key = generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" });
  write(".knirvignore", "\uFEFFtests/\r\n*.log\r\n!keep.log\r\n");
  for (const name of ["index.js", "keep.log", "a.log", "tests/a.js", "prod.env", "state/wallets/a"]) write(name, "x");
  write("account.json", { private_key: key });
  write("backup.txt", `knirv-vault-v2.${"A".repeat(80)}`);
  const { files, leftOut } = collectFiles(folder, [`${folder}/state`]);
  expect([...files.keys()]).toEqual(["index.js", "keep.log"]);
  expect(leftOut).toContainEqual({ path: "account.json", reason: "holds a private key" });
});

function tarOf(headers: object[], padding = 1024): Buffer {
  const blocks = headers.map((fields) => {
    const block = Buffer.alloc(512);
    new Header({ size: 0, mode: 0o644, mtime: new Date(0), type: "File", ...fields }).encode(block);
    return block;
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(padding)]), { level: 1 });
}

test.for([
  ["a symbolic link", () => tarOf([{ path: "a", type: "SymbolicLink", linkpath: "../b" }]), /is a link/],
  ["a hard link", () => tarOf([{ path: "a", type: "Link", linkpath: "b" }]), /is a link/],
  ["one path twice", () => tarOf([{ path: "a" }, { path: "a" }]), /twice/],
  [
    "too many files",
    () => tarOf(Array.from({ length: 10_001 }, (_, n) => ({ path: `f${n}` }))),
    /more than 10000 files/,
  ],
  ["too much content", () => Buffer.concat(Array(257).fill(tarOf([], 1 << 20))), /more than 256 MiB/],
] as const)("a package with %s is refused", ([, archive, message]) => {
  expect(thrown(() => readArchive(archive(), "p")).message).toMatch(message);
});
