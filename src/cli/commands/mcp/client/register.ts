import { invalid } from "../../../../platform/errors.js";
import { registerCapability } from "../../../../sdk/capabilities/register.js";
import { registerServer } from "../../../../sdk/servers/register.js";
import { command } from "../../../command.js";
import { PUBLISH_OPTIONS, signingContext } from "../publishing.js";
import { SERVER_NAME, TIMEOUT_OPTION } from "./shared.js";

const { price, hostedAt, executor, fee, from, password, name, description, version } = PUBLISH_OPTIONS;

export default command({
  details:
    "Each becomes the capability <server>-<name>, with its definition and a hash of that, and nothing of how the server is started. A call is refused if the definition has changed. Run this again to publish such changes: it shows them, and asks.",
  args: { server: { ...SERVER_NAME, optional: true } },
  options: {
    price,
    only: { help: "Only the items whose names fit this glob", value: "glob", multiple: true },
    hostedAt,
    executor,
    timeout: TIMEOUT_OPTION,
    // The Go CLI registers a server as one service, by its name and its endpoint.
    name: { ...name, hidden: true },
    description: { ...description, hidden: true },
    version: { ...version, hidden: true },
    fee: { ...fee, hidden: true },
    from,
    password,
  },
  examples: ["knirv mcp server register files --price 0.01", "knirv mcp server register files --only 'read_*'"],
  async run({ ctx: outer, args: { server }, options }) {
    const ctx = signingContext(outer, options);
    if (server !== undefined) return registerServer(ctx, { ...options, server, timeoutMs: options.timeout });
    if (options.name === undefined || options.hostedAt === undefined)
      throw invalid("missing_argument", "<server> is required.", "See your servers: knirv mcp server list");
    const descriptor = { type: "SERVICE", schema: { accessInfo: { endpoint: options.hostedAt } } };
    const request = {
      name: options.name,
      description: options.description,
      version: options.version,
      price: options.price,
      fee: options.fee,
    };
    return [{ ...(await registerCapability(ctx, { ...request, descriptor })), status: "registered" }];
  },
  view: (items) => ({
    kind: "table",
    columns: ["Capability", "Version", { title: "Price", align: "right" }, "Status"],
    rows: items.map((item) => [item.id, item.version, item.price, item.status]),
    empty: "",
  }),
});
