import { createReadStream } from "node:fs";
import { fetchModel } from "../../../sdk/models/fetch.js";
import { command } from "../../command.js";
import { openDestination } from "../../save-stream.js";
import { FORCE_OPTION } from "../../save.js";
import { MODEL, modelCard } from "./shared.js";

export default command({
  details:
    "An interrupted download resumes. Without --out, it shows the path of the copy in the home's store, which must be left as it is.",
  args: { model: MODEL },
  options: { out: { help: "Copy it to this file", value: "file", complete: "file" }, force: FORCE_OPTION },
  examples: ["knirv llm fetch tiny@1.0.0 --out tiny.gguf"],
  async run({ ctx, args, options: { out, force } }) {
    const destination = out === undefined ? undefined : openDestination(ctx, out, force);
    const model = await fetchModel(ctx, args.model);
    await destination?.write(createReadStream(model.file));
    return { ...model, file: destination?.path ?? model.file };
  },
  view: modelCard,
});
