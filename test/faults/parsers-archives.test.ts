import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readArchive } from "../../src/plugins/archive.js";
import { readZip } from "../../src/plugins/bundle/zip.js";
import { writeArchive } from "../../src/plugins/pack.js";
import { openPackage } from "../../src/plugins/package.js";
import { checkModule } from "../../src/plugins/wasm/check.js";
import { toBase64, utf8 } from "../../src/protocol/bytes.js";
import { isPackagePath } from "../../src/protocol/manifest.js";
import { ROOT } from "../support/process.js";
import { bytesNear, documentsNear, RUNS, survives } from "./fuzz.js";

const read = (path: string) => readFileSync(ROOT + path, "utf8");

describe("archives", () => {
  const manifest = utf8(read("examples/word-count/knirv-plugin.json"));
  const plain = {
    "knirv-plugin.json": manifest,
    "index.js": utf8("export default () => 1"),
    [`${"long/".repeat(60)}é`]: utf8("x"),
  };
  const filesOf = (contents) =>
    new Map(Object.entries(contents).map(([path, content]) => [path, { content, executable: false }]));
  const summary = (files) => Object.fromEntries([...files].map(([path, { content }]) => [path, toBase64(content)]));

  test("tar and zip round-trip", () => {
    const path = fc
      .string({ unit: "grapheme", minLength: 1, maxLength: 120 })
      .map((name) => `a/${name.replaceAll("/", "")}z`);
    fc.assert(
      fc.property(
        fc.dictionary(path.filter(isPackagePath), fc.uint8Array({ maxLength: 600 }), { minKeys: 1, maxKeys: 3 }),
        (contents) => {
          const expected = summary(filesOf(contents));
          expect(summary(readArchive(writeArchive(filesOf(contents), "f"), "f"))).toEqual(expected);
          expect(summary(readZip(zipSync(contents), "f"))).toEqual(expected);
        },
      ),
      RUNS,
    );
  });

  test("a damaged package gives only paths inside it, or is refused", () => {
    const packed = writeArchive(filesOf(plain), "f");
    const damaged = fc.oneof(
      bytesNear(packed, zipSync(plain), zipSync(plain, { level: 0 })),
      bytesNear(gunzipSync(packed)).map((tar) => gzipSync(tar)),
    );
    survives(damaged, (archive) =>
      expect([...openPackage(archive, "f").files.keys()].filter((path) => !isPackagePath(path))).toEqual([]),
    );
  });

  test("a bundle's manifest", () => {
    const server = {
      type: "node",
      entry_point: "s.js",
      mcp_config: {
        command: "node",
        args: ["${__dirname}/s.js", "${user_config.root}"],
        env: { KEY: "${user_config.key}" },
      },
    };
    const settings = {
      root: { type: "directory", multiple: true, default: ["${HOME}"] },
      key: { type: "string", sensitive: true, required: true },
    };
    const bundle = {
      manifest_version: "0.3",
      name: "a",
      version: "1.0.0",
      description: "b",
      server,
      user_config: settings,
      tools: [{ name: "t" }],
    };
    const open = (document) =>
      openPackage(zipSync({ "manifest.json": utf8(JSON.stringify(document)), "s.js": utf8("1") }, { level: 0 }), "f");
    expect(open(bundle).manifest.name).toBe("a");
    survives(documentsNear(bundle), open);
  });

  test("a WebAssembly module", () => {
    const module = Buffer.from(
      "0061736d010000000104016000000302010004040170000105030100010713020" +
        "65f73746172740000066d656d6f727902000a040102000b",
      "hex",
    );
    const check = (content) => checkModule({ manifest: { main: "m" }, files: filesOf({ m: content }) });
    check(module);
    survives(bytesNear(module), check);
  });
});
