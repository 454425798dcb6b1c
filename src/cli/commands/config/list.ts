import { listConfig } from "../../../sdk/config/settings.js";
import { command } from "../../command.js";
import { valueText } from "./shared.js";

export default command({
  examples: ["knirv config list"],
  run: ({ ctx }) => listConfig(ctx),
  view: (settings) => ({
    kind: "table",
    columns: ["Key", "Value", "Source", { title: "Description", shrink: true }],
    rows: settings.map((setting) => [setting.key, valueText(setting), setting.source, setting.description]),
    empty: "There are no settings.",
  }),
});
