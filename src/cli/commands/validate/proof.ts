import { exportProof } from "../../../sdk/validation/proof.js";
import { command } from "../../command.js";
import { FORCE_OPTION, saveFile } from "../../save.js";

export default command({
  args: { proof: { help: "The proof's id, as `validate show` lists it" } },
  options: { out: { help: "Where to write it", value: "file", complete: "file", required: true }, force: FORCE_OPTION },
  examples: ["knirv validate proof 0x5f… --out proof.json"],
  run: async ({ ctx, args, options }) => ({
    file: saveFile(ctx, options.out, `${JSON.stringify(await exportProof(ctx, args.proof), null, 2)}\n`, options),
  }),
  view: ({ file }) => ({ kind: "note", text: `Wrote ${file}` }),
});
