// Writes the SDK's type declarations to dist/types: those that its entry point reaches, and no others.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, posix } from "node:path";
import { root } from "./project.js";

/** Libraries are bundled, so a user has none of their types. Each of these has its types in one file, which is copied. */
const LIBRARIES = { valibot: "valibot/dist/index.d.mts" };

const types = join(root, "dist/types");
const emitted = mkdtempSync(join(tmpdir(), "knirv-types-"));
const wanted = new Map([["sdk/sdk.entry.js", join(emitted, "src/sdk/sdk.entry.d.ts")]]);

/** Adds what `module` imports to what is wanted, and gives the specifier that finds it in dist/types. */
function follow(module, specifier) {
  if (specifier.startsWith("node:")) return specifier;
  if (specifier.startsWith(".")) {
    const target = posix.join(posix.dirname(module), specifier);
    wanted.set(target, join(emitted, "src", target.replace(/\.js$/, ".d.ts")));
    return specifier;
  }
  if (!LIBRARIES[specifier]) {
    // No install should fail for this. check-installed.js does, as the declarations then do not compile.
    console.warn(`The SDK's types reach ${specifier}, through ${module}, and users do not have it.`);
    return specifier;
  }
  wanted.set(`libraries/${specifier}.js`, join(root, "node_modules", LIBRARIES[specifier]));
  return posix.relative(posix.dirname(module), `libraries/${specifier}.js`);
}

try {
  const flags = [
    "--noEmit",
    "false",
    "--noCheck",
    "--declaration",
    "--emitDeclarationOnly",
    "--rootDir",
    ".",
    "--outDir",
    emitted,
  ];
  execFileSync(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), ...flags], {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
  rmSync(types, { recursive: true, force: true });
  for (const [module, source] of wanted) {
    const text = readFileSync(source, "utf8").replace(
      /(?<=^(?:import|export|\}).* from "|^import "|\bimport\(")[^"]+/gm,
      (specifier) => follow(module, specifier),
    );
    const path = join(types, module.replace(/\.js$/, ".d.ts"));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
} finally {
  rmSync(emitted, { recursive: true, force: true });
}
