// One call of server-everything's echo from the command line: cold, and then with each program's daemon running.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { EVERYTHING, inThrowawayHome, KNIRV, medians, ms, row, times } from "./measure.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const peer = (name, line) => [process.execPath, here(`node_modules/.bin/${name}`), ...line.split(" ")];
const server = { command: process.execPath, args: [EVERYTHING] };

async function measure({ cwd, run, knirv }) {
  const echoes = (command) => () => {
    if (!run(command).includes("Echo: hi")) throw new Error(`${command.join(" ")} did not echo.`);
  };
  const configure = (name, more) =>
    writeFileSync(join(cwd, name), JSON.stringify({ mcpServers: { ev: { ...server, ...more } }, imports: [] }));
  configure("cold.json");
  configure("warm.json", { lifecycle: "keep-alive" });
  knirv("mcp add ev --", server.command, ...server.args);
  knirv("wallet create author");
  knirv("mcp server register ev --only echo --price 0.01");
  knirv("udc issue agent --allow ev-* --budget 100 --expires 1h");

  const cold = await medians(
    {
      bare: echoes([process.execPath, here("bare-call.cjs"), EVERYTHING]),
      knirv: echoes([...KNIRV, "mcp", "call", "ev", "echo", "message=hi"]),
      mcporter: echoes(peer("mcporter", "--config cold.json call ev.echo message=hi")),
      inspector: echoes(
        peer(
          "mcp-inspector",
          "--cli --config cold.json --server ev --method tools/call --tool-name echo --tool-arg message=hi",
        ),
      ),
    },
    15,
  );

  const daemons = [
    [
      [...KNIRV, "daemon", "start"],
      [...KNIRV, "daemon", "stop"],
    ],
    [peer("mcporter", "--config warm.json daemon start"), peer("mcporter", "--config warm.json daemon stop")],
    [peer("mcpc", "connect cold.json:ev @ev"), peer("mcpc", "close @ev")],
    [peer("mcpdo", "--config cold.json connect ev"), peer("mcpdo", "daemon stop")],
  ];
  const stops = [];
  try {
    for (const [start, stop] of daemons) {
      run(start);
      stops.push(stop);
    }
    const cases = {
      knirv: echoes([...KNIRV, "mcp", "invoke", "ev-echo", "message=hi", "--as", "agent"]),
      mcporter: echoes(peer("mcporter", "--config warm.json call ev.echo message=hi")),
      mcpc: echoes(peer("mcpc", "@ev tools-call echo message:=hi")),
      mcpdo: echoes(peer("mcpdo", "--connection ev tools/call echo message:=hi")),
    };
    return { cold, warm: await medians(cases, 25) };
  } finally {
    for (const stop of stops) run(stop);
  }
}

export default async function calls() {
  const {
    cold,
    warm: { knirv, ...peers },
  } = await inThrowawayHome(measure);
  const fastest = Math.min(...Object.values(peers));
  return [
    ...["bare", "mcporter", "inspector"].map((name) => row(`Cold call: ${name}`, ms(cold[name]))),
    row(
      "Cold call: knirv",
      `${ms(cold.knirv)}, ${times(cold.knirv, cold.mcporter)}`,
      "0.5× mcporter",
      cold.knirv <= cold.mcporter / 2,
    ),
    ...Object.entries(peers).map(([name, took]) => row(`Warm call: ${name}`, ms(took))),
    row(
      "Warm call, paid and recorded: knirv",
      `${ms(knirv)}, ${times(knirv, fastest)}`,
      "0.33× the fastest",
      knirv <= 0.33 * fastest,
    ),
  ];
}
