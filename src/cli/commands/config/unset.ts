import { setConfig } from "../../../sdk/config/settings.js";
import { command } from "../../command.js";
import { changedView, KEY } from "./shared.js";

export default command({
  args: { key: KEY },
  examples: ["knirv config unset limits.timeout"],
  run: ({ ctx, args }) => setConfig(ctx, args.key, undefined),
  view: changedView,
});
