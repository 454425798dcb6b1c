import { addNetwork, switchNetwork } from "../../../sdk/network/profiles.js";
import { parseDuration } from "../../../platform/time.js";
import { command } from "../../command.js";
import { parseCount } from "../../options.js";

export default command({
  details: "Without --key, the node's key is pinned by the first command that reaches it.",
  args: {
    name: { help: "What to call it" },
    urls: { help: "The node's URL; further ones are for failover", variadic: true, optional: true },
  },
  options: {
    url: { help: "The node's URL", value: "url", multiple: true, hidden: true },
    key: { help: "The verifier key that the node must have", value: "verifierKey" },
    service: { help: "The URL of another service, such as gateway or graph", value: "name=url", multiple: true },
    timeout: { help: "Seconds to wait for an answer (default: network.timeout)", value: "s", parse: parseDuration },
    retries: { help: "Times to try a request again (default: network.retries)", value: "n", parse: parseCount },
    switch: { help: "Make it the default too" },
    force: { help: "Replace a network of the same name" },
  },
  examples: [
    "knirv network add team https://node.example",
    "knirv network add team https://a.example https://b.example --service graph=https://graph.example --switch",
  ],
  async run({ ctx, args: { name, urls }, options }) {
    const { key, retries, service: services, force: replace } = options;
    const given = [...urls, ...options.url];
    // `--node` is how the other commands name a node.
    if (given.length === 0 && ctx.choices.node !== undefined) given.push(ctx.choices.node);
    const timeout = options.timeout === undefined ? undefined : Math.ceil(options.timeout / 1000);
    const added = await addNetwork(ctx, { name, urls: given, key, services, timeout, retries, replace });
    return options.switch ? switchNetwork(ctx, name) : added;
  },
  view: ({ name, urls, services, verifierKey, current }) => [
    {
      kind: "card",
      title: `Added the network ${name}`,
      fields: [
        ["Node", urls.join(", ")],
        ...Object.entries(services).map(([service, where]) => [service, where.join(", ")] as const),
        ["Verifier key", verifierKey],
      ],
    },
    { kind: "note", text: `Next: knirv network ${current ? "status" : `switch ${name}`}` },
  ],
});
