export default function countWords({ text }) {
  return {
    words: text.match(/\S+/g)?.length ?? 0,
    characters: Array.from(text).length,
    lines: text === "" ? 0 : text.replace(/\n$/, "").split("\n").length,
  };
}
