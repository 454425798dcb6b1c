import { stopDaemon } from "../../../serve/daemon/control.js";
import { command } from "../../command.js";

export default command({
  details: "It first finishes the commands that it is running.",
  examples: ["knirv daemon stop"],
  run: ({ ctx }) => stopDaemon(ctx),
  view: ({ stopped }) => ({ kind: "note", text: stopped ? "The daemon has stopped." : "The daemon was not running." }),
});
