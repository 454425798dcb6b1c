import { requireConsent } from "../../../platform/consent.js";
import { failed } from "../../../platform/errors.js";
import { suggestCommand } from "../../../sdk/ai/suggest.js";
import { command } from "../../command.js";
import { safeJson, safeLine } from "../../output/safe-text.js";
import { runCommand } from "../../run.js";
import { commandLine } from "../../words.js";
import { MODEL_OPTIONS } from "./options.js";
import { COMMAND_TREE } from "./tree.js";

export default command({
  details:
    "The command is checked against the real ones, shown, and run only once you confirm it. --yes confirms the command, and is not passed on to it. Secrets in the request are hidden from the model.",
  args: { request: { help: "What you want, in plain words", variadic: true } },
  options: { dryRun: { help: "Print the command, and do not run it" }, ...MODEL_OPTIONS },
  examples: ['knirv ask "send bob 2.5 NRN"', 'knirv ask --dry-run "which calls failed today?"'],
  async run({ ctx, args, options, out, front }) {
    const { explanation, argv, model } = await suggestCommand(ctx, COMMAND_TREE, {
      ...options,
      request: args.request.join(" "),
    });
    if (!argv)
      throw failed(
        "no_command",
        `The model found no command for that: ${explanation}`,
        "See the commands: knirv --help",
      );
    const line = commandLine(argv);
    ctx.ui.notice(safeLine(explanation));
    if (options.dryRun) {
      await out.write(out.json ? safeJson({ command: line, argv, explanation, model }) : `${line}\n`);
      return 0;
    }
    if (ctx.choices.yes) ctx.ui.notice(`Running: ${line}`);
    await requireConsent(ctx, `run \`${line}\``);
    const inherited = { choices: { ...ctx.choices, yes: false }, givenPassword: ctx.givenPassword };
    return runCommand([...(out.json ? ["--json"] : []), ...argv], { ...front, inherited });
  },
  exitCode: (code) => code,
});
