import { setConfig } from "../../../sdk/config/settings.js";
import { command } from "../../command.js";
import { changedView, KEY } from "./shared.js";

export default command({
  args: { key: KEY, value: { help: "Its new value" } },
  examples: ["knirv config set limits.timeout 60"],
  run: ({ ctx, args }) => setConfig(ctx, args.key, args.value),
  view: changedView,
});
