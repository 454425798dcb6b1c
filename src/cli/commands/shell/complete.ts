import { command } from "../../command.js";
import { complete } from "../../complete/complete.js";
import { splitWords } from "../../words.js";

/** Bash replaces only its own idea of the word, which starts after a quote, `=` or `:`, and it quotes nothing. */
function forBash(value: string, kept: string, quote: string | undefined): string {
  const rest = value.slice(kept.length);
  if (quote === "'") return rest.replaceAll("'", String.raw`'\''`);
  return rest.replace(quote === '"' ? /["\\$`]/g : /[^\p{L}\p{N}_@%+=:,./-]/gu, "\\$&");
}

export default command({
  details: "Prints `files` or `words`, then a line for each word: the word, a tab and its description.",
  args: { line: { help: "The command line, up to the cursor" } },
  options: { bashWord: { help: "The end of the line that bash will replace", value: "text" } },
  examples: ['knirv __complete -- "knirv wal"'],
  async run({ ctx, args: { line }, options: { bashWord }, out }) {
    const { words, open } = splitWords(line);
    const current = words.at(-1)?.end === line.length ? words.pop() : undefined;
    const before = words.slice(1).map(({ text }) => text);
    const { candidates, path } = await complete(ctx, before, current?.text ?? "");
    const keptByBash = line.slice(current?.start ?? line.length, line.length - (bashWord?.length ?? 0));
    const kept = splitWords(keptByBash).words[0]?.text ?? "";
    const rows = candidates.map(
      ({ value, description }) => `${bashWord === undefined ? value : forBash(value, kept, open)}\t${description}\n`,
    );
    await out.write(path ? "files\n" : `words\n${rows.join("")}`);
  },
});
