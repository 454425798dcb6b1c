// The least that a cold call can cost: start the server, exchange JSON-RPC by hand, and kill it.
const server = require("node:child_process").spawn(process.execPath, [process.argv[2]], {
  stdio: ["pipe", "pipe", "ignore"],
});
const send = (message) => server.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
const clientInfo = { name: "bare", version: "1" };

send({ id: 1, method: "initialize", params: { protocolVersion: "2025-11-25", capabilities: {}, clientInfo } });
require("node:readline")
  .createInterface(server.stdout)
  .on("line", (line) => {
    const { id, result } = JSON.parse(line);
    if (id === 1) send({ method: "notifications/initialized" });
    if (id === 1) send({ id: 2, method: "tools/call", params: { name: "echo", arguments: { message: "hi" } } });
    if (id !== 2) return;
    console.log(result.content[0].text);
    server.kill("SIGKILL");
  });
