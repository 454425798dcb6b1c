import { readText } from "../../../platform/read-file.js";
import { command } from "../../command.js";
import { packageFile } from "../../package-file.js";

const SCRIPTS = { bash: "knirv.bash", zsh: "_knirv", fish: "knirv.fish" };

export default command({
  details:
    "To load it in every session, add `source <(knirv completion bash)` to ~/.bashrc, or `source <(knirv completion zsh)` to ~/.zshrc. For fish, save it as in the last example.",
  args: { shell: { help: "The shell", choices: ["bash", "zsh", "fish"] } },
  examples: [
    "knirv completion bash > ~/.local/share/bash-completion/completions/knirv",
    "knirv completion fish > ~/.config/fish/completions/knirv.fish",
  ],
  run: ({ args: { shell } }) => ({ shell, script: readText(packageFile("completions", SCRIPTS[shell])) }),
  view: ({ script }) => ({ kind: "text", text: script }),
});
