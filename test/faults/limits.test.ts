import { execFile } from "node:child_process";
import { truncateSync } from "node:fs";
import { deflateRawSync, gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { Header } from "tar/header";
import { expect, test } from "vitest";
import { MIB } from "../../src/platform/limits.js";
import { readyHome } from "../support/home.js";
import { needs } from "../support/needs.js";
import { BIN } from "../support/process.js";

/** Linux ends the process at 700 MiB of memory or 20 s of processor time, and Node does at a heap of 256 MiB. */
const CAPPED = 'ulimit -d 716800; ulimit -t 20; ulimit -c 0; exec "$0" --max-old-space-size=256 "$@" --json';

const base64 = (length: number) => Buffer.alloc(length).toString("base64");
const hex = (length: number) => "00".repeat(length);

/** gzip files may be joined, so this takes no time to make. */
const zeros = (mebibytes: number) => Buffer.concat(Array(mebibytes).fill(gzipSync(Buffer.alloc(MIB))));

function tarball(files: [path: string, content: Buffer][]) {
  const blocks = files.flatMap(([path, content]) => {
    const header = Buffer.alloc(512);
    new Header({ path, size: content.length, type: "File" }).encode(header);
    return [header, content, Buffer.alloc(-content.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]), { level: 1 });
}

/** A zip file whose directory says that its one file has `size` bytes, whatever it inflates to. */
function zipClaiming(size: number) {
  const zip = Buffer.from(zipSync({ a: deflateRawSync(Buffer.alloc(8 * MIB)) }, { level: 0 }));
  const entry = zip.lastIndexOf("PK\u0001\u0002");
  zip.writeUInt16LE(8, entry + 10);
  zip.writeUInt32LE(size, entry + 24);
  return zip;
}

function vault(cost) {
  const kdf = { name: "argon2id", output_length: 32, ops_limit: 3, mem_limit_kib: 65_536, ...cost };
  const sealed = {
    version: 2,
    algorithm: "argon2id+aes-256-gcm",
    kdf,
    salt: base64(16),
    nonce: base64(12),
    ciphertext: base64(48),
  };
  return `knirv-vault-v2.${Buffer.from(JSON.stringify(sealed)).toString("base64")}`;
}

function keystore(kdf: string, cost) {
  const sealed = { cipher: "aes-128-ctr", cipherparams: { iv: hex(16) }, ciphertext: hex(32), mac: hex(32) };
  return {
    version: 3,
    crypto: { ...sealed, kdf, kdfparams: { dklen: 32, salt: hex(32), prf: "hmac-sha256", ...cost } },
  };
}

function goKeystore(cost) {
  const kdfparams = { salt: base64(16), memory: 65_536, iterations: 3, parallelism: 4, ...cost };
  const sealed = { cipher: "aes-256-gcm", cipherparams: { nonce: base64(12) }, ciphertext: base64(48), mac: hex(32) };
  return { version: 1, crypto: { ...sealed, kdf: "argon2id", kdfparams } };
}

const laughs = () =>
  ["l0: &l0 [x, x]", ...Array.from({ length: 40 }, (_, n) => `l${n + 1}: &l${n + 1} [*l${n}, *l${n}]`)].join("\n");

const [IMPORT, INPUT, RUN] = ["wallet import new --file ", "mcp invoke word-count --input @", "plugin run "];
const OUT_OF_RANGE = /key derivation is out of range/;

/** A number stands for a sparse file of that size. */
const CASES: [what: string, command: string, file: string, content: () => unknown, refusal: RegExp][] = [
  ["a vault that asks for 4 TiB", IMPORT, "k", () => vault({ mem_limit_kib: 2 ** 32 - 1 }), OUT_OF_RANGE],
  ["a Go keystore that asks for a billion passes", IMPORT, "k", () => goKeystore({ iterations: 1e9 }), OUT_OF_RANGE],
  [
    "a keystore that asks scrypt for 2 GiB",
    IMPORT,
    "k",
    () => keystore("scrypt", { n: 2 ** 21, r: 8, p: 1 }),
    OUT_OF_RANGE,
  ],
  [
    "a keystore that asks scrypt for hours",
    IMPORT,
    "k",
    () => keystore("scrypt", { n: 2 ** 18, r: 8, p: 1000 }),
    OUT_OF_RANGE,
  ],
  ["a keystore that asks PBKDF2 for hours", IMPORT, "k", () => keystore("pbkdf2", { c: 2 ** 31 - 1 }), OUT_OF_RANGE],
  ["a key file of 4 GiB", IMPORT, "k", () => 4096 * MIB, /larger than 1 MiB/],
  ["an input of 4 GiB", INPUT, "i.json", () => 4096 * MIB, /larger than 32 MiB/],
  ["JSON nested ten million deep", INPUT, "i.json", () => "[".repeat(1e7), /more than 64 levels/],
  ["YAML nested 100,000 deep", INPUT, "i.yaml", () => "[".repeat(1e5) + "]".repeat(1e5), /more than 64 levels/],
  ["YAML of 30 MiB", INPUT, "i.yaml", () => "- a\n".repeat(7.5 * MIB), /larger than 256 KiB/],
  ["YAML whose aliases double 40 times", INPUT, "i.yaml", laughs, /alias/],
  ["a package of 4 GiB", RUN, "p.tgz", () => 4096 * MIB, /larger than 64 MiB/],
  ["a package that unpacks to 8 GiB", RUN, "p.tgz", () => zeros(8192), /more than 256 MiB/],
  [
    "a package of 10,001 files",
    RUN,
    "p.tgz",
    () => tarball(Array.from({ length: 10_001 }, (_, n) => [`f${n}`, Buffer.alloc(0)])),
    /10000 files/,
  ],
  [
    "a manifest of ten million lists",
    RUN,
    "p.tgz",
    () => tarball([["knirv-plugin.json", Buffer.from(`[${"[],".repeat(1e7)}]`)]]),
    /larger than 1 MiB/,
  ],
  ["a bundle that declares 4 GiB", RUN, "p.mcpb", () => zipClaiming(2 ** 32 - 1), /more than 256 MiB/],
  ["a bundle that is larger than it declares", RUN, "p.mcpb", () => zipClaiming(10), /not a whole zip/],
  [
    "a template of two million tags",
    "mcp register ",
    "d.json",
    () => ({ name: "p", version: "1.0.0", type: "prompt", template: "{{a}}".repeat(2e6) }),
    /longer than 256 KiB/,
  ],
];

test.for(CASES)(
  "%s is refused within a cap on memory and processor time",
  async ([, command, name, make, refusal], t) => {
    needs(t, process.platform === "linux", "Linux's resource limits");
    const [user, content] = [readyHome(), make()];
    const path = user.write(name, typeof content === "number" ? "" : content);
    if (typeof content === "number") truncateSync(path, content);
    const words = ["-c", CAPPED, process.execPath, BIN, ...(command + name).split(" ")];
    const { code, stdout, stderr } = await new Promise((resolve) => {
      execFile("sh", words, { cwd: user.folder, env: user.env }, (error, out, err) =>
        resolve({ code: error?.code, stdout: out, stderr: err }),
      );
    });
    expect(code, stderr.slice(0, 500)).toBe(2);
    expect(JSON.parse(stdout).error.message).toMatch(refusal);
  },
);
