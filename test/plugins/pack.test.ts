import { spawnSync } from "node:child_process";
import { symlinkSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { readArchive } from "../../src/plugins/archive.js";
import { collectFiles, writeArchive } from "../../src/plugins/pack.js";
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
  const hashes = [first, second].map(({ folder }) => hashContent(writeArchive(collectFiles(folder), "p")));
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
