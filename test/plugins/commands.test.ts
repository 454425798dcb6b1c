import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { requestFaucet } from "../../src/sdk/nrn/faucet.js";
import { registerCapability, updateCapability } from "../../src/sdk/capabilities/register.js";
import { downloadPlugin, verifyPlugin } from "../../src/sdk/plugins/download.js";
import { initPlugin } from "../../src/sdk/plugins/init.js";
import { runPlugin } from "../../src/sdk/plugins/local.js";
import { listPlugins, removePlugin, revokePlugin } from "../../src/sdk/plugins/manage.js";
import { packPlugin } from "../../src/sdk/plugins/pack.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { market, refusal } from "../support/market.js";
import { needsProgram } from "../support/needs.js";
import { ROOT } from "../support/process.js";
import { servedHome } from "../support/served-chain.js";
import { webServer } from "../support/web.js";
import { needsSandbox } from "./support.js";

test.for(["js", "ts", "wasm", "process"] as const)("the %s template runs at once", async (template, context) => {
  if (template === "process") needsSandbox(context);
  const ctx = contextFor();
  initPlugin(ctx, { folder: "my plugin", template });
  expect(await runPlugin(ctx, { source: "my plugin", assignments: ["name=007"] })).toEqual({
    output: { greeting: "Hello, 007!" },
  });
  expect(() => initPlugin(ctx, { folder: "my plugin" })).toThrow(/already exists/);
});

test("an author starts, packs, verifies and runs a plugin with no wallet", async () => {
  const user = emptyHome();
  await user.json("plugin init greeter --template wasm");
  const { file, hash } = await user.json("plugin pack greeter");
  expect(await user.json(["plugin", "verify", file, "--hash", hash])).toMatchObject({ valid: true, matches: "hash" });
  expect(await user.json(["plugin", "run", file, "name=Ada"])).toEqual({ output: { greeting: "Hello, Ada!" } });
  expect(await user.json("wasm run --file greeter/main.wasm")).toEqual({ output: { greeting: "Hello, world!" } });
  expect(await user.error(["plugin", "run", user.write("go.so", "\u007FELF")])).toMatchObject({
    exit: 2,
    code: "native_plugin",
  });
});

test("a plugin imports real npm packages, and packs none that only development needs", async () => {
  const user = emptyHome();
  const code = `import { parse } from "yaml"; import semver from "semver"; import { sha256 } from "@noble/hashes/sha2.js";
    export default () => [parse("a: [1]"), semver.inc("1.2.3", "minor"), sha256(new Uint8Array())[0]];`;
  const source = user.plugin("p", code);
  user.write("p/package.json", {
    dependencies: { yaml: "*", semver: "*", "@noble/hashes": "*" },
    devDependencies: { ignore: "*" },
  });
  for (const name of ["yaml", "semver", "@noble/hashes", "ignore"])
    cpSync(join(ROOT, "node_modules", name), join(source, "node_modules", name), { recursive: true });
  const ctx = contextFor(user);
  const { archive, leftOut } = await packPlugin(ctx, source);
  expect(leftOut).toContainEqual({ path: "node_modules/ignore", reason: "a development dependency" });
  expect((await runPlugin(ctx, { source: user.write("p.tgz", archive) })).output).toEqual([{ a: [1] }, "1.3.0", 0xe3]);
});

test("the user is asked on the first run, and again only for what a version adds", async () => {
  const { user, author, caller, balance } = market();
  const version = (number: string, env: string[]) => ({
    source: user.plugin("p", "export default () => Object.keys(process.env)", {
      version: number,
      permissions: { env },
    }),
  });
  const questions: string[] = [];
  const asking = (answer: boolean) => ({
    ...caller,
    env: { ...user.env, A: "1", B: "2" },
    ui: { ...caller.ui, prompts: { confirm: async (question: string) => questions.push(question) > 0 && answer } },
  });
  const call = async (ctx, capability = "p") => (await invoke(ctx, { capability })).output;

  await registerCapability(author, version("1.0.0", ["A"]));
  expect(await refusal(call(caller))).toMatchObject({ kind: "denied", code: "consent_required" });
  expect(await refusal(call(asking(false)))).toMatchObject({ code: "declined" });
  expect(await balance()).toBe("1000");
  expect(await call(asking(true))).toEqual(["A"]);
  await updateCapability(author, version("1.0.1", ["A"]));
  expect(await call(asking(false))).toEqual(["A"]);
  await updateCapability(author, version("2.0.0", ["A", "B"]));
  expect(await call(asking(true))).toEqual(["A", "B"]);
  expect(await call(asking(false), "p@1.0.0")).toEqual(["A"]);
  expect(questions.map((question) => question.replace(/, by \w+,/, ""))).toEqual([
    "Do you want to let p.resource@1.0.0 see the variables A?",
    "Do you want to let p.resource@1.0.0 see the variables A?",
    "Do you want to let p.resource@2.0.0 also see the variables B?",
  ]);
  await revokePlugin(caller, "p");
  expect(await refusal(call(caller))).toMatchObject({ code: "consent_required" });
});

test("a relative folder is a new question in another place, and knirv's own is never granted", async () => {
  const user = emptyHome();
  const source = user.plugin("p", "export default () => 1", { permissions: { read: ["."] } });
  const ctx = contextFor(user, { cwd: source });
  await runPlugin({ ...ctx, choices: { yes: true } }, { source });
  expect(await runPlugin(ctx, { source })).toEqual({ output: 1 });
  expect(await refusal(runPlugin({ ...ctx, cwd: user.folder }, { source }))).toMatchObject({
    code: "consent_required",
  });
  expect(await refusal(runPlugin({ ...ctx, cwd: user.home }, { source }))).toMatchObject({ code: "forbidden_folder" });
});

test("a removed plugin is fetched again from its mirrors, and an altered one fails its check", async () => {
  const { user, author, call } = market();
  const source = user.plugin("p", "export default () => 1");
  const { archive, hash } = await packPlugin(author, source);
  const web = await webServer(({ url }, response) => response.end(url === "/good" ? archive : "wrong"));
  await registerCapability(author, { source, locationHints: [`${web.url}/bad`, `${web.url}/good`] });
  expect(listPlugins(author)).toContainEqual(expect.objectContaining({ id: "p.resource", versions: ["1.0.0"] }));
  expect(await refusal(removePlugin(author, "p"))).toMatchObject({ code: "consent_required" });
  await removePlugin({ ...author, choices: { yes: true } }, "p");
  expect(listPlugins(author).map(({ name }) => name)).not.toContain("p");

  expect((await call("p")).output).toBe(1);
  expect(author.said).toContain(`Skipped ${web.url}/bad: Its bytes do not match the hash.`);
  const { file } = await downloadPlugin(author, "knirv://p.resource/");
  expect(await verifyPlugin(author, { source })).toMatchObject({ matches: "ledger", hash });
  writeFileSync(file, readFileSync(file).subarray(1));
  expect(await refusal(verifyPlugin(author, { source: "p.resource" }))).toMatchObject({ kind: "unverified" });
  await downloadPlugin(author, "p", source);
  expect(await verifyPlugin(author, { source: "p.resource" })).toMatchObject({ valid: true });
  user.write("p/index.js", "export default () => 2");
  expect(await refusal(downloadPlugin(author, "p", source))).toMatchObject({ code: "hash_mismatch" });
  expect(await refusal(verifyPlugin(author, { source }))).toMatchObject({ code: "hash_mismatch" });
});

test("a package that asks for more than the ledger shows is not run", async () => {
  const { user, author, publish, call } = market();
  const { archive, hash } = await packPlugin(
    author,
    user.plugin("p", "export default () => 1", { permissions: { env: ["A"] } }),
  );
  const customMetadata = { runtime: "js", permissions: { network: [], read: [], write: [], env: [] } };
  await publish(
    { name: "p", type: "plugin", contentHash: hash, customMetadata },
    { locationHints: [user.write("p.tgz", archive)] },
  );
  expect(await refusal(call("p"))).toMatchObject({ code: "package_misdescribed" });
});

test("a folder that was packed with tar runs too", async (context) => {
  needsProgram(context, "tar");
  const user = emptyHome();
  user.plugin("p", "export default () => 1");
  execFileSync("tar", ["-czf", "p.tgz", "p"], { cwd: user.folder });
  expect(await runPlugin(contextFor(user), { source: "p.tgz" })).toEqual({ output: 1 });
});

test("a plugin that is published on a node is downloaded from it by another home", async () => {
  const [node, { user, author }] = [await servedHome(), market()];
  const remote = { ...author, choices: { node: node.url } };
  await requestFaucet(remote, {});
  await registerCapability(remote, { source: user.plugin("p", "export default () => 7") });
  const stranger = contextFor(emptyHome(), { choices: { node: node.url } });
  const { file } = await downloadPlugin(stranger, "p");
  expect(await runPlugin(stranger, { source: file })).toEqual({ output: 7 });
});
