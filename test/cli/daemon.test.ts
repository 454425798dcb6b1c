import { existsSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { emptyHome, type Home, readyHome } from "../support/home.js";
import { addScript, notesOf, ODD, survivors, textIn } from "../support/mcp.js";
import { copyBuild, PASSWORD, ROOT } from "../support/process.js";
import { openTerminal } from "../support/terminal.js";

async function startDaemon(user: Home, flags = "", options = {}) {
  onTestFinished(async () => void (await user.run("daemon stop", options)));
  return user.json(`daemon start ${flags}`.trim(), options);
}

const starts = (user: Home) => notesOf(user).filter((line) => line.startsWith("pid")).length;

test("commands give the same results with it, without it and after it is killed", async () => {
  const user = readyHome();
  await addScript(user, "odd", [ODD]);
  const counter = user.plugin("counter", "let calls = 0; export default () => ++calls");
  const lines = [
    "mcp call odd echo --input - --json",
    "mcp call odd fail",
    "mcp tools nowhere",
    `plugin run ${counter}`,
    `plugin run ${counter}`,
  ];
  async function results() {
    const all = [];
    for (const line of lines) all.push(await user.run(line, { stdin: '{"id":"é"}' }));
    return all;
  }
  const without = await results();
  expect(without.map(({ code }) => code)).toEqual([0, 1, 3, 0, 0]);

  const { pid, socket } = await startDaemon(user);
  expect([statSync(socket).mode & 0o777, statSync(join(socket, "..")).mode & 0o777]).toEqual([0o600, 0o700]);
  if (existsSync("/proc")) expect(readFileSync(`/proc/${pid}/environ`, "utf8")).not.toContain(PASSWORD);
  expect(await results()).toEqual(without);
  expect([starts(user), (await user.json("daemon status")).commands]).toEqual([3, 5]);

  const hanging = user.error("mcp call odd hang");
  await expect.poll(() => notesOf(user), { timeout: 60_000 }).toContain("call hang");
  process.kill(pid, "SIGKILL");
  expect(await hanging).toMatchObject({ exit: 6, code: "daemon_lost" });
  await expect.poll(() => survivors(user), { timeout: 30_000 }).toEqual([]);
  expect(await user.run(lines[1])).toEqual(without[1]);
  expect((await user.json("daemon start")).pid).not.toBe(pid);
});

test("it keeps no wallet unlocked, asks through the caller's terminal, and refunds an interrupted call", async () => {
  const user = readyHome();
  await startDaemon(user);
  await user.json("mcp invoke word-count text=a --wallet caller");
  expect(
    await user.error("mcp invoke word-count text=a --wallet caller", { env: { KNIRV_PASSWORD: "" } }),
  ).toMatchObject({ exit: 4 });

  await user.json([
    "mcp",
    "register",
    user.plugin("slow", 'export default () => { console.log("running"); for (;;); }'),
    "--price",
    "5",
  ]);
  const terminal = openTerminal(user, ["mcp", "invoke", "slow", "--wallet", "caller"]);
  await terminal.waitFor(/password/i);
  terminal.type(`${PASSWORD}\r`);
  await terminal.waitFor("running");
  terminal.type("\u0003");
  expect(await terminal.exited).toBe(130);
  expect([await user.balance("caller"), (await user.json("daemon status")).commands]).toEqual(["999.498", 3]);
});

test("it notices a changed server, and stop leaves no process", async () => {
  const user = emptyHome();
  const script = user.write("server.mjs", readFileSync(ODD));
  await addScript(user, "odd", [script], { WORD: "one" });
  await startDaemon(user);
  const word = async () => JSON.parse(textIn(await user.json("mcp call odd env"))).WORD;
  expect(await word()).toBe("one");
  await addScript(user, "odd", [script], { WORD: "two" });
  expect(await word()).toBe("two");
  writeFileSync(script, `${readFileSync(ODD, "utf8")}\n`);
  user.write("description.txt", "Changed");
  expect([(await user.json("mcp tools odd"))[0].description, starts(user)]).toEqual(["Changed", 3]);
  expect(await user.json("daemon stop")).toEqual({ running: false, stopped: true });
  expect(survivors(user)).toEqual([]);
});

test("it works in a home with a long path, and exits when idle", async () => {
  const user = emptyHome();
  const env = { KNIRV_HOME: join(user.folder, "x".repeat(150)) };
  expect(await startDaemon(user, "--idle 2s", { env })).toMatchObject({ running: true, idleSeconds: 2 });
  await expect.poll(() => existsSync(join(env.KNIRV_HOME, "daemon/socket")), { timeout: 60_000 }).toBe(false);
});

test("a daemon of another version runs nothing, and is stopped", async () => {
  const user = readyHome();
  const other = join(user.folder, "other");
  mkdirSync(other);
  const bin = copyBuild(other);
  symlinkSync(join(ROOT, "node_modules"), join(other, "node_modules"));
  writeFileSync(join(other, "dist/build-id.txt"), "older");
  execFileSync(process.execPath, [bin, "daemon", "start"], { env: user.env });
  onTestFinished(async () => void (await user.run("daemon stop")));
  const { code, stderr } = await user.run("mcp invoke word-count text=a");
  expect([code, stderr]).toEqual([0, expect.stringContaining("another version")]);
  expect(await user.json("daemon status")).toEqual({ running: false });
});

test("a daemon that dies just after a result leaves one JSON document, which has that result", async () => {
  const user = emptyHome();
  const build = `${readFileSync(join(ROOT, "dist/build-id.txt"), "utf8")} on Node ${process.version}`;
  const lines = (...messages) => messages.map((message) => `${JSON.stringify(message)}\n`).join("");
  const standIn = createServer((socket) => {
    socket.write(lines({ greeting: { build } }));
    socket.once("data", () => socket.end(lines({ started: true }, { use: "write", args: ["[1]\n"] })));
  });
  onTestFinished(() => void standIn.close());
  mkdirSync(join(user.home, "daemon"), { recursive: true });
  await once(standIn.listen(join(user.home, "daemon/socket")), "listening");
  expect(await user.error("mcp tools any")).toMatchObject({ exit: 6, code: "daemon_lost", printed: "[1]\n" });
});
