import { listNetworks } from "../../../sdk/network/profiles.js";
import { command } from "../../command.js";

export default command({
  examples: ["knirv network list"],
  run: ({ ctx }) => listNetworks(ctx),
  view: (networks) => ({
    kind: "table",
    columns: ["Name", "Current", "Node", "Chain", { title: "Services", shrink: true }],
    rows: networks.map(({ name, current, urls, verifierKey, services }) => [
      name,
      current ? "yes" : undefined,
      urls.join(",") || "this home",
      verifierKey?.split("+")[0],
      Object.keys(services).join(","),
    ]),
    empty: "There are no networks.",
  }),
});
