import { discoverServices } from "../../../sdk/network/discover.js";
import { command } from "../../command.js";

export default command({
  details: "Health is as the gateway reports it. A token is never sent to a discovered origin until you log in to it.",
  options: { save: { help: "Add the services that the profile lacks to it" } },
  examples: ["knirv network discover", "knirv network discover --profile team --save"],
  run: ({ ctx, options }) => discoverServices(ctx, options),
  view: (services, { options }) => ({
    kind: "table",
    columns: ["Service", "URL", "Healthy", "Checked", ...(options.save ? ["Saved"] : [])],
    rows: services.map(({ name, url, healthy, lastCheck, saved }) => [
      name,
      url,
      healthy,
      lastCheck,
      ...(options.save ? [saved] : []),
    ]),
    empty: "The gateway lists no services.",
  }),
});
