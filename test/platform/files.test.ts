import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { withLock } from "../../src/platform/lock.js";
import { parseJson } from "../../src/platform/parse-json.js";
import { parseYaml } from "../../src/platform/parse-yaml.js";
import { findPaths } from "../../src/platform/paths.js";
import { decodePassword, decodeText, readBytes } from "../../src/platform/read-file.js";
import { parseDuration, parsePastTime } from "../../src/platform/time.js";
import { writeAtomically } from "../../src/platform/write-file.js";
import { contextFor } from "../support/context.js";
import { scratchFolder } from "../support/home.js";
import { thrown } from "../support/thrown.js";

const TEXT = "héllo\r\n世界\r\n";

test.for([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a BOM", Buffer.from(`\uFEFF${TEXT}`)],
  ["UTF-16LE with a BOM", Buffer.from(`\uFEFF${TEXT}`, "utf16le")],
  ["UTF-16LE", Buffer.from(TEXT, "utf16le")],
  ["UTF-16BE with a BOM", Buffer.from(`\uFEFF${TEXT}`, "utf16le").swap16()],
] as const)("%s reads as the same text", ([, bytes]) => {
  expect(decodeText(bytes, "f")).toBe("héllo\n世界\n");
});

test("a legacy code page is refused, with its line", () => {
  expect(thrown(() => decodeText(Buffer.from("one\ncafé", "latin1"), "f")).message).toBe(
    "f, line 2: this is not UTF-8 or UTF-16 text.",
  );
});

test("a password keeps its spaces and loses its line end", () => {
  expect(decodePassword(Buffer.from("\uFEFF  two words \r\n"), "f")).toBe("  two words ");
  expect(decodePassword(Buffer.from("two words \n  \n"), "f")).toBe("two words ");
});

test("JSON may have comments and trailing commas, and __proto__ is only a key", () => {
  const value = parseJson('// note\n{"a": [1, 2,], /* b */ "__proto__": {"x": 1},}', "f");
  expect(JSON.stringify(value)).toBe('{"a":[1,2],"__proto__":{"x":1}}');
  fc.assert(fc.property(fc.json(), (text) => void expect(parseJson(text, "f")).toEqual(JSON.parse(text))));
});

test.for([
  ['{\n"a": 1\n"b": 2}', "f, line 3: a comma is expected."],
  ['{"a": 1,\n"a": 2}', 'f, line 2: the key "a" appears twice.'],
  ["[\n9007199254740993]", "f, line 2: the number 9007199254740993 cannot be kept exactly."],
  ["1e999", "f, line 1: the number 1e999 cannot be kept exactly."],
  ["[".repeat(100_000), "f, line 1: it nests more than 64 levels deep."],
  ["", "f, line 1: a value is expected."],
])("bad JSON %# names its line and cause", ([text, message]) => {
  expect(thrown(() => parseJson(text, "f")).message).toBe(message);
});

test("numbers that a double keeps are accepted, however they are written", () => {
  expect(parseJson("[9007199254740991, 1e30, 0.10000000000000001, 1.50, -0.0, 100]", "f")).toEqual([
    2 ** 53 - 1,
    1e30,
    0.1,
    1.5,
    -0,
    100,
  ]);
});

test("YAML keeps a version as text, and rounds no number", () => {
  expect(parseYaml("version: 1.10\nok: no\nn: 3", "f")).toEqual({ version: "1.10", ok: "no", n: 3 });
  expect(thrown(() => parseYaml("a: 1\nb: 12345678901234567890", "f")).message).toBe(
    "f, line 2: the number 12345678901234567890 cannot be kept exactly.",
  );
});

test("an endless file is refused at the limit", () => {
  expect(thrown(() => readBytes("/dev/zero", 1024 * 1024)).message).toBe("/dev/zero is larger than 1 MiB.");
});

test("an atomic write is private, replaces only when told to, keeps a link and leaves no litter", () => {
  const folder = scratchFolder();
  const [file, link] = [join(folder, "file"), join(folder, "link")];
  writeAtomically(file, "one");
  expect(thrown(() => writeAtomically(file, "two")).code).toBe("file_exists");
  expect([readFileSync(file, "utf8"), statSync(file).mode & 0o777]).toEqual(["one", 0o600]);
  symlinkSync(file, link);
  writeAtomically(link, "three", { replace: true });
  expect([readFileSync(file, "utf8"), lstatSync(link).isSymbolicLink(), readdirSync(folder)]).toEqual([
    "three",
    true,
    ["file", "link"],
  ]);
});

test("a lock has one holder at a time", async () => {
  const ctx = contextFor();
  const steps: string[] = [];
  const work = async () => {
    steps.push("in");
    await sleep(15);
    steps.push("out");
  };
  await Promise.all([1, 2, 3].map(() => withLock(ctx, "name", work)));
  expect(steps.join(" ")).toBe("in out in out in out");
});

test("without KNIRV_HOME, each platform's usual folders are used", () => {
  const machine = { env: { XDG_CONFIG_HOME: "/xdg" }, cwd: "/", userHome: "/u" };
  expect(findPaths({ ...machine, platform: "linux" })).toMatchObject({
    config: "/xdg/knirv",
    data: "/u/.local/share/knirv",
  });
  expect(findPaths({ ...machine, platform: "darwin" }).data).toBe("/u/Library/Application Support/knirv");
});

test("times are ISO or a while ago, and never a guess", () => {
  expect(["90", "1.5m", "2h"].map(parseDuration)).toEqual([90_000, 90_000, 7_200_000]);
  expect(["1970-01-02", "1970-01-01T02:00+01:00", "1h"].map((text) => parsePastTime(text, 7_200_000))).toEqual([
    86_400_000, 3_600_000, 3_600_000,
  ]);
  expect(["01/02/2026", "2026-02-30", "2026"].map((text) => thrown(() => parsePastTime(text, 0)).code)).toEqual([
    "bad_time",
    "bad_time",
    "bad_time",
  ]);
});
