// Draws the screens of terminal emulators as one SVG, cell by cell.
const [CELL, LINE, MARGIN, TITLE_BAR, GAP] = [9, 19, 16, 32, 16];
const [BACKGROUND, FOREGROUND] = ["#16181d", "#dcdfe4"];
const FONTS = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";

// Fonts leave gaps between rules and between blocks, so these are drawn as shapes.
const BLOCKS = "▁▂▃▄▅▆▇█";
const RULES = {
  "─": "m-4.5 0h9",
  "│": "m0-9.5v19",
  "┤": "h-4.5m4.5-9.5v19",
  "└": "m0-9.5v9.5h4.5",
  "╭": "m0 9.5v-5q0-4.5 4.5-4.5",
  "╮": "m0 9.5v-5q0-4.5-4.5-4.5",
  "╰": "m0-9.5v5q0 4.5 4.5 4.5",
  "╯": "m0-9.5v5q0 4.5-4.5 4.5",
};

/** A colour of xterm's cube or its greys, which are all that the dark theme uses. */
function colourOf(index) {
  const cube = [36, 6, 1].map((step) => Math.floor((index - 16) / step) % 6).map((level) => level && 55 + 40 * level);
  return `rgb(${
    index >= 232
      ? Array(3)
          .fill(8 + 10 * (index - 232))
          .join()
      : cube.join()
  })`;
}

const escape = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Neighbouring cells of one style and one sort. */
function runsOf(line) {
  const runs = [];
  for (let column = 0; column < line.length; column++) {
    const cell = line.getCell(column);
    const character = cell.getChars() || " ";
    const style = {
      sort: character in RULES ? "rule" : BLOCKS.includes(character) ? "block" : "text",
      colour: cell.isFgDefault() ? FOREGROUND : colourOf(cell.getFgColor()),
      background: cell.isBgDefault() ? undefined : colourOf(cell.getBgColor()),
      bold: Boolean(cell.isBold()),
    };
    if (JSON.stringify(runs.at(-1)?.style) !== JSON.stringify(style)) runs.push({ style, cells: [] });
    runs.at(-1).cells.push({ character, x: column * CELL });
  }
  return runs;
}

function drawRun({ style: { sort, colour, background, bold }, cells }, y) {
  const marks = cells.filter(({ character }) => character !== " ");
  const back = background
    ? `<rect x="${cells[0].x}" y="${y}" width="${cells.length * CELL}" height="${LINE}" fill="${background}"/>`
    : "";
  if (marks.length === 0) return back;
  if (sort === "rule") {
    const path = marks.map(({ character, x }) => `M${x + CELL / 2} ${y + LINE / 2}${RULES[character]}`);
    return `${back}<path d="${path.join("")}" stroke="${colour}" fill="none"/>`;
  }
  if (sort === "block") {
    const heightOf = (character) => ((BLOCKS.indexOf(character) + 1) * LINE) / 8;
    const path = marks.map(({ character, x }) => `M${x} ${y + LINE}v-${heightOf(character)}h${CELL}V${y + LINE}z`);
    return `${back}<path d="${path.join("")}" fill="${colour}" shape-rendering="crispEdges"/>`;
  }
  const text = cells.map(({ character }) => character).join("");
  const words = [...text.matchAll(/\S+/g)].map(
    ({ 0: word, index }) =>
      `<text x="${cells[index].x}" y="${y + 14}" textLength="${word.length * CELL}">${escape(word)}</text>`,
  );
  return `${back}<g fill="${colour}"${bold ? ' font-weight="bold"' : ""}>${words.join("")}</g>`;
}

export function drawWindows(windows) {
  const { cols, rows } = windows[0].emulator;
  const [width, height] = [cols * CELL + 2 * MARGIN, rows * LINE + TITLE_BAR + 2 * MARGIN];
  const drawn = windows.flatMap(({ title, emulator: { buffer } }, index) => [
    `<g transform="translate(0 ${index * (height + GAP)})">`,
    `<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>`,
    `<path d="M0 ${TITLE_BAR}h${width}" stroke="#30343d"/>`,
    `<text x="${width / 2}" y="21" text-anchor="middle" font-size="13" fill="#949494">${escape(title)}</text>`,
    `<g transform="translate(${MARGIN} ${TITLE_BAR + MARGIN})">`,
    ...Array.from({ length: rows }, (_, row) =>
      runsOf(buffer.active.getLine(buffer.active.baseY + row))
        .map((run) => drawRun(run, row * LINE))
        .join(""),
    ),
    "</g></g>",
  ]);
  const box = `0 0 ${width} ${windows.length * (height + GAP) - GAP}`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${box}" width="${width}" font-family="${FONTS}" font-size="15">
<title>The knirv shell after a paid call, and the dashboard's overview</title>
${drawn.filter(Boolean).join("\n")}
</svg>
`;
}
