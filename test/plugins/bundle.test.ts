import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { bundleCommand, bundleSettings } from "../../src/plugins/bundle/command.js";
import { readZip } from "../../src/plugins/bundle/zip.js";
import { openPackage } from "../../src/plugins/package.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { registerCapability } from "../../src/sdk/capabilities/register.js";
import { allowPlugin } from "../../src/sdk/plugins/manage.js";
import { market, refusal } from "../support/market.js";
import { vectorPath } from "../support/needs.js";
import { ROOT } from "../support/process.js";
import { thrown } from "../support/thrown.js";
import { needsSandbox } from "./support.js";

const MANIFEST = {
  name: "files",
  version: "1.0.0",
  server: {
    type: "node",
    entry_point: "server/index.mjs",
    mcp_config: { command: "node", args: ["${__dirname}/server/index.mjs", "${user_config.folders}"] },
  },
  user_config: { folders: { type: "directory", multiple: true, required: true } },
};

function filesystemBundle(): Uint8Array {
  const entry = join(ROOT, "node_modules/@modelcontextprotocol/server-filesystem");
  const banner = { js: 'import { createRequire as r } from "node:module"; const require = r(import.meta.url);' };
  const built = buildSync({
    entryPoints: [join(entry, "dist/index.js")],
    bundle: true,
    platform: "node",
    format: "esm",
    banner,
    write: false,
  });
  const files = {
    "server/index.mjs": built.outputFiles[0].contents,
    "package.json": readFileSync(join(entry, "package.json")),
  };
  return zipSync({ "manifest.json": Buffer.from(JSON.stringify(MANIFEST)), ...files }, { level: 1 });
}

test("the reference filesystem server is published as a bundle, paid for, and held to its grants", async (context) => {
  needsSandbox(context);
  const { user, author, caller, balance } = market();
  const [note, made] = [user.write("notes/a.txt", "hello"), join(user.folder, "notes/b.txt")];
  await registerCapability(author, { source: user.write("files.mcpb", filesystemBundle()), price: "1" });
  const ctx = {
    ...caller,
    env: { ...user.env, MCPB_FILES_FOLDERS: "notes" },
    choices: { wallet: "caller", yes: true },
  };
  const call = (tool: string, args: object, as = ctx) =>
    invoke(as, { capability: "files", input: { tool, arguments: args } });

  expect(await refusal(call("read_text_file", {}, caller))).toMatchObject({
    code: "missing_setting",
    hint: expect.stringContaining("MCPB_FILES_FOLDERS"),
  });
  expect((await call("read_text_file", { path: note })).output.content).toEqual([{ type: "text", text: "hello" }]);
  expect((await refusal(call("write_file", { path: made, content: "new" }))).message).toMatch(/EROFS/);
  await allowPlugin(ctx, "files", { write: ["notes"] });
  await call("write_file", { path: made, content: "new" });
  expect(readFileSync(made, "utf8")).toBe("new");
  expect(await balance()).toBe("997.997");
});

test("real manifests give a plugin and a command line", (context) => {
  const folder = vectorPath(context, "mcpb");
  for (const name of readdirSync(folder).filter((file) => file.endsWith(".manifest.json"))) {
    const text = readFileSync(join(folder, name));
    const entry = JSON.parse(text.toString()).server.entry_point;
    const { bundle, manifest } = openPackage(zipSync({ "manifest.json": text, [entry]: Buffer.from("") }), name);
    const settings = bundleSettings(bundle, { allowed_directories: ["/a", "/b"] }, { userHome: "/u", hint: String });
    const { args } = bundleCommand(bundle, settings, { folder: "/p", platform: "linux", userHome: "/u" });
    expect(manifest).toMatchObject({ runtime: "process", main: entry });
    expect(args.join(" "), name).toContain(entry);
    expect(args.join(" "), name).not.toContain("${");
    if (bundle.user_config.allowed_directories) expect(args.slice(1)).toEqual(["/a", "/b"]);
  }
});

const byte = Uint8Array.of(1);

/** A zip of 1000 zeros whose directory claims another size. */
function claiming(size: number): Uint8Array {
  const zip = Buffer.from(zipSync({ a: new Uint8Array(1000) }));
  zip.writeUInt32LE(size, zip.indexOf("PK\u0001\u0002") + 24);
  return zip;
}

test.for([
  ["an escaping path", () => zipSync({ "../a": byte }), /leads outside/],
  ["an escaping Windows path", () => zipSync({ "..\\a": byte }), /leads outside/],
  ["a link", () => zipSync({ a: [byte, { os: 3, attrs: 0o120777 << 16 }] }), /is a link/],
  ["a file that is also a folder", () => zipSync({ a: byte, "a/b": byte }), /a file and a folder/],
  [
    "too many files",
    () => zipSync(Object.fromEntries(Array.from({ length: 10_001 }, (_, n) => [n, byte])), { level: 0 }),
    /more than 10000 files/,
  ],
  ["too much content", () => claiming(300 << 20), /more than 256 MiB/],
  ["more content than it claims", () => claiming(10), /not a whole zip/],
  ["no end", () => zipSync({ a: byte }).subarray(0, 40), /not a whole zip/],
] as const)("a zip with %s is refused", ([, zip, message]) => {
  expect(thrown(() => readZip(zip(), "b"))).toMatchObject({
    code: "bad_package",
    message: expect.stringMatching(message),
  });
});
