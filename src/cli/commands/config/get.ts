import { getConfig } from "../../../sdk/config/settings.js";
import { command } from "../../command.js";
import { KEY, valueText } from "./shared.js";

export default command({
  args: { key: KEY },
  examples: ["knirv config get limits.timeout"],
  run: ({ ctx, args }) => getConfig(ctx, args.key),
  view: (setting) => ({ kind: "text", text: valueText(setting) }),
});
