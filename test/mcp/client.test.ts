import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { listServers } from "../../src/sdk/servers/health.js";
import { addServer } from "../../src/sdk/servers/manage.js";
import { callTool, getPrompt, listItems, readResource } from "../../src/sdk/servers/use.js";
import { contextFor } from "../support/context.js";
import { emptyHome } from "../support/home.js";
import { refusal } from "../support/market.js";
import { addScript, notesOf, ODD, real, survivors, TEST_SERVER, textIn } from "../support/mcp.js";
import { openTerminal } from "../support/terminal.js";
import { freePort, webServer } from "../support/web.js";

async function withOdd(...flaws: string[]) {
  const user = emptyHome();
  await addScript(user, "odd", [ODD, ...flaws], { API_KEY: "sk-very-secret" });
  const ctx = contextFor(user);
  const names = async () => (await listItems(ctx, "tools", { server: "odd" })).map((tool) => tool.name);
  return { user, ctx, names };
}

describe("real servers", () => {
  test("server-everything: tools, typed arguments, images, resources and prompts", async () => {
    const user = emptyHome();
    await user.json(["mcp", "add", "ev", "--", process.execPath, real("everything")]);
    expect(await user.json("mcp call ev get-sum a=2 b=40")).toEqual({
      content: [{ type: "text", text: "The sum of 2 and 40 is 42." }],
    });
    const [, image] = (await user.run("mcp call ev get-tiny-image")).stdout.split("\n");
    expect(image).toMatch(/get-tiny-image-\w{12}\.png$/);
    expect(readFileSync(image).subarray(1, 4).toString()).toBe("PNG");

    const [ctx, server] = [contextFor(user), "ev"];
    expect(textIn(await callTool(ctx, { server, tool: "echo", assignments: ["message=007"] }))).toBe("Echo: 007");
    const [{ uri }] = await listItems(ctx, "resources", { server });
    expect((await readResource(ctx, { server, uri })).contents[0].text).toContain("# ");
    expect(await listItems(ctx, "resourceTemplates", { server })).toHaveLength(2);
    const prompt = await getPrompt(ctx, { server, prompt: "args-prompt", assignments: ["city=Oslo"] });
    expect(prompt.messages[0].content.text).toContain("Oslo");
    expect(await refusal(callTool(ctx, { server, tool: "ecko" }))).toMatchObject({
      kind: "not_found",
      hint: expect.stringContaining('"echo"'),
    });
    expect(await refusal(callTool(ctx, { server, tool: "echo" }))).toMatchObject({
      kind: "invalid",
      hint: "It takes: message=…",
    });
    expect(await refusal(readResource(ctx, { server, uri: "demo://nothing" }))).toMatchObject({ kind: "not_found" });

    const seen = [];
    const watching = {
      ...ctx,
      ui: { ...ctx.ui, progress: () => ({ update: (...step) => seen.push(step), finish() {} }) },
    };
    await callTool(watching, { server, tool: "trigger-long-running-operation", input: { duration: 0.1, steps: 2 } });
    expect(seen[0]).toEqual([1, 2]);
  });

  test("server-everything: a tool that must run as a task, and one that needs a model", async () => {
    const user = emptyHome();
    await addScript(user, "ev", [real("everything")]);
    const request = { server: "ev", tool: "simulate-research-query", input: { topic: "python", ambiguous: true } };
    const result = await callTool(contextFor(user), { ...request, answers: { interpretation: "snake" } });
    expect(result).toEqual({ content: [{ type: "text", text: expect.stringContaining("Report: python (snake)") }] });
    const { stderr } = await user.run("mcp call ev trigger-sampling-request prompt=hi");
    expect(stderr).toContain("knirv config set ai.provider");
  });

  test("server-filesystem and server-memory", async () => {
    const user = emptyHome();
    await addScript(user, "files", [real("filesystem"), user.folder]);
    await addScript(user, "memory", [real("memory")], { MEMORY_FILE_PATH: join(user.folder, "memory.jsonl") });
    const [ctx, path] = [contextFor(user), user.write("a.txt", "héllo")];
    expect(textIn(await callTool(ctx, { server: "files", tool: "read_text_file", input: { path } }))).toBe("héllo");
    const entities = [{ name: "knirv", entityType: "tool", observations: ["pays"] }];
    await callTool(ctx, { server: "memory", tool: "create_entities", input: { entities } });
    expect((await callTool(ctx, { server: "memory", tool: "read_graph" })).structuredContent.entities).toEqual(
      entities,
    );
  });

  test.for([
    ["streamableHttp", "/mcp"],
    ["sse", "/sse"],
  ])("server-everything over %s, found out from its URL", async ([transport, path]) => {
    const host = `127.0.0.1:${await freePort()}`;
    // It would listen on every address.
    const preload = `data:text/javascript,import{Server}from"node:net";const l=Server.prototype.listen;Server.prototype.listen=function(p,...r){return l.call(this,p,"127.0.0.1",...r)}`;
    const child = spawn(process.execPath, ["--import", preload, real("everything"), transport], {
      env: { PORT: host.split(":")[1] },
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    await expect
      .poll(
        () =>
          fetch(`http://${host}/`).then(
            () => true,
            () => false,
          ),
        { timeout: 60_000 },
      )
      .toBe(true);
    const request = { server: `http://${host}${path}`, tool: "echo", input: { message: "hi" } };
    expect(textIn(await callTool(contextFor(), request))).toBe("Echo: hi");
  });
});

describe("protocol revisions", () => {
  test("are negotiated, from 2024-11-05 to 2026-07-28", async () => {
    const user = emptyHome();
    await addScript(user, "a", [ODD, "2024"]);
    await addScript(user, "b", [TEST_SERVER, "--legacy"]);
    await addScript(user, "c", [TEST_SERVER]);
    await addServer(contextFor(user), { name: "d", definition: { command: "no-such-program" } });
    expect(await listServers(contextFor(user), { timeoutMs: 60_000 })).toMatchObject([
      { status: "ok", protocolVersion: "2024-11-05" },
      { status: "ok", protocolVersion: "2025-11-25" },
      { status: "ok", protocolVersion: "2026-07-28" },
      { status: "failed", error: { message: "d did not start: there is no no-such-program." } },
    ]);
    expect(notesOf(user).filter((line) => line.startsWith("pid"))).toHaveLength(1);
  });

  test.for([
    ["fragile", 3],
    ["deaf", 2],
  ])("a %s server is asked for 2026 only once", async ([flaw, starts]) => {
    const { user, names } = await withOdd(flaw);
    expect(await names()).toContain("echo");
    expect(await listItems(contextFor(user), "tools", { server: "odd" })).toHaveLength(6);
    expect(notesOf(user).filter((line) => line.startsWith("pid"))).toHaveLength(starts);
  });
});

describe("servers that misbehave", () => {
  test.for([
    ["paged", ["t0", "t1", "t2"]],
    ["empty-cursor", ["a", "b"]],
    ["empty-end", ["a"]],
    ["stuck", ["a"]],
    ["restless", ["a"]],
  ])("a %s list is read whole, and ends", async ([flaw, expected]) => {
    expect(await (await withOdd(flaw)).names()).toEqual(expected);
  });

  test("banners and a flood on standard error do no harm, and unknown fields are kept", async () => {
    const { user } = await withOdd("banner", "flood");
    const { stdout, stderr } = await user.run("mcp call odd echo id=007 count=7 --json");
    expect(JSON.parse(stdout)).toEqual({ content: [{ type: "text", text: '{"id":"007","count":7}' }], unknown: 1 });
    expect(stderr).toBe("");
  });

  test("a crash shows the end of standard error, without the server's secrets", async () => {
    const error = await (await withOdd()).user.error("mcp call odd crash");
    expect(error).toMatchObject({ exit: 6, code: "server_exited" });
    expect(error.message).toMatch(
      /^odd exited with code 7\. The end of its standard error:\n(noise\n){11}fatal: out of cheese \*\*\*$/,
    );
  });

  test("isError exits 1, and control characters never reach the terminal", async () => {
    const { user } = await withOdd();
    expect(await user.run("mcp call odd fail")).toEqual({
      code: 1,
      stdout: "",
      stderr: "fail failed: It went wrong.\n",
    });
    expect((await user.run("mcp call odd escape")).stdout).toBe("\\u001b[2Jgone\n");
  });

  test("silence ends in a time-out, and the call is cancelled", async () => {
    const silent = await withOdd("silent");
    expect(await refusal(listItems(silent.ctx, "tools", { server: "odd", timeoutMs: 300 }))).toMatchObject({
      kind: "unreachable",
      code: "server_silent",
    });
    const { user, ctx, names } = await withOdd();
    await names();
    expect(await refusal(callTool(ctx, { server: "odd", tool: "hang", timeoutMs: 500 }))).toMatchObject({
      kind: "failed",
      code: "timeout",
    });
    await expect.poll(() => notesOf(user), { timeout: 30_000 }).toContain("notifications/cancelled");
  });

  test.for(["SIGINT", "SIGKILL"])("no process outlives a command that gets %s", async (signal) => {
    const { user } = await withOdd("stubborn");
    const { child } = user.start("mcp call odd hang");
    await expect.poll(() => notesOf(user), { timeout: 60_000 }).toContain("call hang");
    child.kill(signal);
    expect((await once(child, "exit"))[0]).toBe(signal === "SIGINT" ? 130 : null);
    if (signal === "SIGINT") expect(notesOf(user)).toContain("notifications/cancelled");
    await expect.poll(() => survivors(user), { timeout: 30_000 }).toEqual([]);
  });

  test("a server sees its own variables, and none of the user's secrets", async () => {
    const { user } = await withOdd();
    const seen = JSON.parse(
      textIn(await user.json("mcp call odd env", { env: { AWS_SECRET_ACCESS_KEY: "x", KNIRV_TOKEN: "y" } })),
    );
    expect(Object.keys(seen).toSorted()).toEqual(["API_KEY", "HOME", "NOTES", "PATH"]);
  });
});

describe.for(["2026", "2025"])("elicitation by a %s server", (era) => {
  const flags = era === "2025" ? ["--legacy"] : [];

  test("is answered from --answers with the defaults, and declined without a terminal", async () => {
    const user = emptyHome();
    await addScript(user, "t", [TEST_SERVER, ...flags]);
    const [ctx, request] = [contextFor(user), { server: "t", tool: "test_elicitation_sep1034_defaults" }];
    const { answer } = JSON.parse(textIn(await callTool(ctx, { ...request, answers: { age: 41 } })));
    expect(answer).toMatchObject({ action: "accept", content: { age: 41, score: 95.5, verified: true } });
    expect(JSON.parse(textIn(await callTool(ctx, request))).answer).toEqual({ action: "decline" });
    expect(ctx.said.at(-1)).toContain("--answers");
  });

  test("is a prompt on a terminal", async () => {
    const user = emptyHome();
    await addScript(user, "t", [TEST_SERVER, ...flags]);
    const terminal = openTerminal(user, ["mcp", "call", "t", "test_input_required_result_elicitation"]);
    await terminal.waitFor(/t asks: What is your name\?[^]*Answer it/);
    terminal.type("y\r");
    await terminal.waitFor(/\? name/);
    terminal.type("007\r");
    expect(await terminal.exited).toBe(0);
    expect(terminal.text()).toContain('"content":{"name":"007"}');
  });
});

test("a server that has ended before the handshake is reported", async () => {
  const ctx = contextFor();
  await addServer(ctx, { name: "gone", definition: { command: "sh", args: ["-c", "echo bad flag >&2; exit 2"] } });
  const { message } = await refusal(listItems(ctx, "tools", { server: "gone" }));
  expect(message).toBe("gone exited with code 2. The end of its standard error:\nbad flag");
});

test("a remembered tool saves the listing only where its schema changes nothing", async () => {
  const { user, names } = await withOdd();
  await names();
  const lists = () => notesOf(user).filter((line) => line === "tools/list").length;
  const call = (...assignments) => callTool(contextFor(user), { server: "odd", tool: "echo", assignments });
  expect([textIn(await call("id=abc")), lists()]).toEqual(['{"id":"abc"}', 1]);
  expect([textIn(await call("id=7")), lists()]).toEqual(['{"id":"7"}', 2]);
  user.write("empty", "");
  expect(await refusal(call("id=abc"))).toMatchObject({ code: "tool_not_found" });
});

test("over HTTP, a cut stream, an endless answer and a forgotten session each end well", async () => {
  let session = 1;
  const { url } = await webServer(async (request, response) => {
    const { id, method, params } = request.method === "POST" ? await json(request) : {};
    const answer = (result) =>
      response
        .writeHead(200, { "content-type": "application/json", "mcp-session-id": session })
        .end(JSON.stringify({ jsonrpc: "2.0", id, result }));
    if (method === "initialize")
      return answer({
        protocolVersion: "2025-06-18",
        capabilities: { tools: {} },
        serverInfo: { name: "w", version: "1" },
      });
    if (request.headers["mcp-session-id"] !== String(session)) return response.writeHead(404).end();
    if (id === undefined) return response.writeHead(method ? 202 : 405).end();
    if (method === "tools/list") return answer({ tools: ["ok", "cut", "huge", "deep"].map((name) => ({ name })) });
    if (params?.name === "cut") return response.writeHead(200, { "content-type": "text/event-stream" }).end();
    if (params?.name === "deep") return answer({ content: JSON.parse("[".repeat(100) + "]".repeat(100)) });
    answer({ content: [{ type: "text", text: "x".repeat(params?.name === "huge" ? 2 ** 26 : 1) }] });
  });
  const ctx = contextFor();
  const call = (tool) => callTool({ ...ctx, ui: { ...ctx.ui } }, { server: url, tool });
  expect((await refusal(call("cut"))).message).toBe(
    `${url} cannot be reached: the connection ended before its answer.`,
  );
  expect((await refusal(call("huge"))).message).toBe(`${url} cannot be reached: its answer is larger than 64 MiB.`);
  expect(await refusal(call("deep"))).toMatchObject({ code: "bad_result" });
  session++;
  expect(textIn(await call("ok"))).toBe("x");
});
