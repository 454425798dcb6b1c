import fc from "fast-check";
import { expect, test } from "vitest";
import { quoteWord, splitWords } from "../../src/cli/words.js";
import { editorOf, press, suggestionOf } from "../../src/tui/editor/editor.js";
import { lineOf, MAX_LINE } from "../../src/tui/editor/line.js";
import { offer, wordAtCursor } from "../../src/tui/editor/menu.js";
import { commandsOf, wordsOf } from "../../src/tui/session/lines.js";
import { thrown } from "../support/thrown.js";

/** Keys are written as text, with names in angle brackets. */
function typed(keys: string, editor = editorOf([])) {
  for (const [text, name] of keys.matchAll(/<([\w-]+)>|./gsu))
    [editor] = press(editor, name ? { name } : { name: text, text });
  return editor;
}
const shown = ({ line: { text, cursor } }) => `${text.slice(0, cursor)}|${text.slice(cursor)}`;

test.for([
  ["abc<left><left>X", "aX|bc"],
  ["abc<ctrl-a>X<ctrl-e>Y", "XabcY|"],
  ["one two-three<alt-b>", "one two-|three"],
  ["one two<home><ctrl-right>", "one| two"],
  ["one two-three <ctrl-w>", "one |"],
  ["one two-three<alt-backspace>", "one two-|"],
  ["one two<alt-b><ctrl-k>", "one |"],
  ["one two<alt-b><ctrl-u>", "|two"],
  ["one two<ctrl-a><alt-d>", "| two"],
  ["a b c<ctrl-w><ctrl-w>X<ctrl-y>", "a Xb c|"],
  ["ab<ctrl-t>", "ba|"],
  ["ab<ctrl-a><ctrl-d>", "|b"],
  ["one two<ctrl-u><ctrl-_>", "one two|"],
  ["one two<ctrl-_>", "one|"],
  ["a👨‍👩‍👧e\u0301<backspace>", "a👨‍👩‍👧|"],
  ["a👨‍👩‍👧世<left><left>", "a|👨‍👩‍👧世"],
  ["🇩🇪🇫🇷<backspace>", "🇩🇪|"],
  ['say "a<enter>b"', 'say "a\nb"|'],
])("%s gives %s", ([keys, expected]) => {
  expect(shown(typed(keys))).toBe(expected);
});

const HISTORY = ["mcp list", "nrn balance", "mcp info a"];

test.for([
  ["<up><up>", "nrn balance|"],
  ["<up><up><up><up>", "mcp list|"],
  ["mcp<up><up>", "mcp list|"],
  ["mcp<up><down>", "mcp|"],
  ["<ctrl-r>mcp<ctrl-r>", "mcp list|"],
  ["<ctrl-r>bal<ctrl-a>", "|nrn balance"],
  ["x<ctrl-r>bal<ctrl-g>", "x|"],
  ["<ctrl-r>listz<backspace>", "mcp list|"],
  ["mc<right>", "mcp info a|"],
  ["mcp<alt-f>", "mcp info|"],
])("with history, %s gives %s", ([keys, expected]) => {
  expect(shown(typed(keys, editorOf(HISTORY)))).toBe(expected);
});

test("the moment's suggestion comes before history, and only it shows on an empty line", () => {
  expect(suggestionOf(editorOf(HISTORY))).toBe("");
  expect(suggestionOf(typed("mcp ", editorOf(HISTORY, ["mcp add"])))).toBe("add");
  expect(suggestionOf({ ...typed("wal", editorOf(HISTORY)), fromContext: "wallet" })).toBe("let");
});

test("Ctrl-D leaves only an empty line, and a paste never runs or is cut short", () => {
  expect(press(typed(""), { name: "ctrl-d" })[1]).toBe("leave");
  expect(press(typed("a"), { name: "ctrl-d" })[1]).toBeUndefined();
  expect(press(typed(""), { name: "paste", text: "a\nb" })).toMatchObject([{ line: { text: "a\nb" } }]);
  expect(shown(press(typed("a"), { name: "paste", text: "x".repeat(MAX_LINE) })[0])).toBe("a|");
});

test("Tab gives a lone candidate, or the common start and a menu that cycles and narrows", () => {
  const tab = (text, ...values) => ({
    ...editorOf([]),
    ...offer(
      lineOf(text),
      values.map((value) => ({ value })),
    ),
  });
  expect(shown(tab("mcp in", "invoke"))).toBe("mcp invoke |");
  expect(shown(tab("x te", "text="))).toBe("x text=|");
  expect(shown(tab('x "my', "my file"))).toBe('x "my file" |');
  const menu = tab("mcp i", "info", "invoke", "invite");
  expect(shown(menu)).toBe("mcp in|");
  expect(shown(typed("<tab><tab><enter>", menu))).toBe("mcp invoke |");
  expect(shown(typed("<shift-tab>", menu))).toBe("mcp invite|");
  expect(typed("v", menu).menu.candidates).toHaveLength(2);
  expect(wordAtCursor(lineOf("nrn balance\nknirv mcp \\\n in"))).toMatchObject({ before: ["mcp"], typed: "in" });
});

test("no run of keys puts the cursor outside the line or inside a character", () => {
  const names =
    "left right home end alt-b alt-f backspace delete ctrl-k ctrl-u ctrl-w alt-d ctrl-y ctrl-t ctrl-_ up down ctrl-r enter";
  const key = fc.constantFrom(...names.split(" ").map((name) => `<${name}>`), "a", " ", "世", "😀", '"');
  fc.assert(
    fc.property(fc.array(key, { maxLength: 40, size: "max" }), (keys) => {
      const { text, cursor } = typed(keys.join(""), editorOf(HISTORY)).line;
      return cursor >= 0 && cursor <= text.length && text.slice(0, cursor).isWellFormed() && text.isWellFormed();
    }),
  );
});

test.for([
  [String.raw`a 'b c' "d \" \n" e\ f "" # gone`, ["a", "b c", String.raw`d " \n`, "e f", ""]],
  ['x --input {"a": "} b", "c": [1]} k=[1, 2]', ["x", "--input", '{"a": "} b", "c": [1]}', "k=[1, 2]"]],
  ["knirv x ~/a '~/b' $HOME * a#b '|'", ["x", "/h/a", "~/b", "$HOME", "*", "a#b", "|"]],
  ["? what's my --balance", ["ask", "--", "what's my --balance"]],
] as const)("the words of %s", ([line, words]) => {
  expect(wordsOf(line, "/h")).toEqual(words);
});

test("a pipe is refused by name, and an open quote carries a command over lines", () => {
  expect(thrown(() => wordsOf("mcp list | head", "/h"))).toMatchObject({ code: "shell_operator" });
  expect(commandsOf("a 'b\nc'\n? it's\nd \\\ne")).toEqual(["a 'b\nc'", "? it's", "d \\\ne"]);
});

test("any word survives being quoted and split", () => {
  const word = fc.string({ unit: fc.constantFrom(..."a =:'\"\\$#{[]}~/\n世!".split("")) });
  fc.assert(
    fc.property(fc.array(word), (words) => {
      const { words: again, open } = splitWords(words.map(quoteWord).join(" "));
      expect([again.map(({ text }) => text), open]).toEqual([words, undefined]);
    }),
  );
});
