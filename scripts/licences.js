import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./project.js";

/** The licence of each package that has code among the bundle's `inputs`. Bundling it obliges us to ship that. */
export function licenceNotices(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...folders].map((folder) => {
    const path = join(root, folder);
    const { name, version, license } = JSON.parse(readFileSync(join(path, "package.json"), "utf8"));
    const texts = readdirSync(path, { withFileTypes: true })
      .filter((file) => file.isFile() && /^(licen[cs]e|notice)/i.test(file.name))
      .map((file) => readFileSync(join(path, file.name), "utf8").trim());
    return [`${name} ${version} (${license})`, ...texts].join("\n\n");
  });
  return `${notices.toSorted((first, second) => (first < second ? -1 : 1)).join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}
