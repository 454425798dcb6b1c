import { isUtf8 } from "node:buffer";
import { invalid } from "../../../platform/errors.js";
import { callApi, METHODS } from "../../../sdk/network/api.js";
import { command } from "../../command.js";
import { DATA, readData } from "../../options.js";
import { safeJson, safeText } from "../../output/safe-text.js";

export default command({
  details:
    "It uses the service's token, breaker and failover, and checks no proofs. The body is printed as it came; " +
    "with --json, one that is not JSON is printed as a string. An answer other than 2xx is an error.",
  args: {
    service: { help: "node, gateway, chain, graph, nexus, or a service of the profile" },
    path: { help: "The route, such as /health" },
    query: { help: "key=value, added to the query", optional: true, variadic: true },
  },
  options: {
    method: { help: "The method (default: GET, or POST with --data)", value: "method", short: "X", choices: METHODS },
    data: { help: "A JSON body", value: DATA, short: "d", aliases: ["input"] },
    header: { help: "A further header", value: "Name: value", short: "H", multiple: true, secret: true },
    include: { help: "Show the status and the headers on standard error", short: "i" },
  },
  examples: [
    "knirv api node /chain/head",
    "knirv api node /mcp/capabilities type=TOOL",
    "knirv api node /v1/query/head --data {}",
  ],
  async run({ ctx, args, options: { method, data, header, include }, out, front }) {
    const answer = await callApi(ctx, { ...args, method, headers: header, body: await readData(ctx, "--data", data) });
    const lines = Object.entries(answer.headers).map(([name, value]) => `${name}: ${String(value)}`);
    if (include) ctx.ui.notice([`HTTP ${answer.status}`, ...lines].join("\n"));

    const pipe = out.json || out.terminal ? undefined : front.streams?.stdout;
    if (pipe) return void (await new Promise((written) => pipe.write(answer.body, written)));
    if (!isUtf8(answer.body)) {
      throw invalid("binary_answer", "The answer is not text.", "Leave out --json, and send the output to a file.");
    }
    const text = Buffer.from(answer.body).toString();
    // The text itself keeps numbers that a double would round.
    if (out.json)
      return out.write(answer.json === undefined ? safeJson(text) : `${safeText(text.replaceAll("\r", "").trim())}\n`);
    return front.show([answer.json === undefined ? { kind: "text", text } : { kind: "json", value: answer.json }]);
  },
});
