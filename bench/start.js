// How long the commands that only read take, beside an empty Node program.
import { join } from "node:path";
import { root } from "../scripts/project.js";
import { inThrowawayHome, KNIRV, medians, ms, row, times, usageOf } from "./measure.js";

export default () =>
  inThrowawayHome(async (home) => {
    home.knirv("wallet create author");
    home.knirv("mcp register", join(root, "examples/word-count"));
    const lines = ["--help", "nrn balance", "mcp list"];
    const cases = lines.map((line) => [line, () => home.run([...KNIRV, ...line.split(" ")])]);
    const took = await medians(
      { node: () => home.run([process.execPath, "-e", "0"]), ...Object.fromEntries(cases) },
      40,
    );
    const figure = (line) => `${ms(took[line])}, ${times(took[line], took.node)}`;
    return [
      row("node -e 0", ms(took.node)),
      row("knirv --help", figure("--help"), "1.5× node", took["--help"] <= 1.5 * took.node),
      ...lines.slice(1).map((line) => {
        const { megabytes } = usageOf(home, line.split(" "));
        const holds = took[line] <= 2 * took.node && megabytes < 100;
        return row(`knirv ${line}`, `${figure(line)}, ${megabytes.toFixed(0)} MB`, "2× node, 100 MB", holds);
      }),
    ];
  });
