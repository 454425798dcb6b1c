import type { JsonObject } from "../platform/json.js";
import type { Manifest } from "../protocol/manifest.js";

export type TemplateName = "js" | "ts" | "wasm" | "process";

interface Template extends Pick<Manifest, "description" | "runtime" | "main"> {
  inputSchema: JsonObject;
  outputSchema: JsonObject;
  files: Record<string, string | Uint8Array>;
}

const GREETER = {
  description: "Greets someone by name",
  inputSchema: {
    type: "object",
    properties: { name: { type: "string", description: "Whom to greet", maxLength: 1000 } },
    additionalProperties: false,
  },
  outputSchema: { type: "object", properties: { greeting: { type: "string" } }, required: ["greeting"] },
};

const JS = `// Takes the input and returns the output, or a promise of it. It may import other files and npm packages.
export default function greet({ name = "world" }) {
  return { greeting: \`Hello, \${name}!\` };
}
`;

const TS = `// Types are stripped when the plugin loads, so there is no build step.
interface Input {
  name?: string;
}

export default function greet({ name = "world" }: Input): { greeting: string } {
  return { greeting: \`Hello, \${name}!\` };
}
`;

const SCRIPT = `#!/usr/bin/env node
// Reads the input as JSON on standard input, and writes the output as JSON on standard output.
const { name = "world" } = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
console.log(JSON.stringify({ greeting: \`Hello, \${name}!\` }));
`;

const C = String.raw`// Reads the input as JSON on standard input, and writes the output as JSON on standard output.
// Build it with: clang --target=wasm32-wasi -Oz -s -o main.wasm main.c
#include <string.h>
#include <unistd.h>

static char input[1 << 20];

static void put(const char *text, size_t length) { write(1, text, length); }

int main(void) {
  size_t size = 0;
  for (ssize_t got; (got = read(0, input + size, sizeof input - 1 - size)) > 0;) size += got;

  // The schema allows only {"name":"..."} and {}. Use a JSON library for anything more.
  const char *colon = strchr(input, ':');
  const char *name = colon ? colon + 2 : "world\"";
  put("{\"greeting\":\"Hello, ", 20);
  put(name, strrchr(name, '"') - name);
  put("!\"}\n", 4);
}
`;

/** `C` as the command in it builds it, so that the template runs without a compiler. A test builds it again. */
const BUILT_C = `
AGFzbQEAAAABKwhgBH9/f38Bf2ABfwBgAABgAAF/YAJ/fwBgA39/fwF/YAJ/fwF/YAF/AX8CZwMWd2FzaV9zbmFwc2hvdF9wcmV2aWV3MQdmZF9yZWFk
AAAWd2FzaV9zbmFwc2hvdF9wcmV2aWV3MQhmZF93cml0ZQAAFndhc2lfc25hcHNob3RfcHJldmlldzEJcHJvY19leGl0AAEDExICAwQFBQAAAQECAgEG
BgcFBgIEBQFwAQEBBQMBABIGCQF/AUHAiMQACwcTAgZtZW1vcnkCAAZfc3RhcnQAFAqQCRIbAQF/AkAQhICAgAAiAEUNACAAEI6AgIAAAAsLhAEBAn9B
ACEAA0BBACAAQbCIgIAAakH//z8gAGsQh4CAgAAiASAAaiEAIAFBAEoNAAtBsIiAgABBOhCPgICAACEAQYeIgIAAQRQQhYCAgAAgAEECakGAiICAACAA
GyEAIAAgAEEiEJOAgIAAIABrEIWAgIAAQZyIgIAAQQQQhYCAgABBAAsPAEEBIAAgARCGgICAABoLcAEBfyOAgICAAEEQayIDJICAgIAAIAMgAjYCDCAD
IAE2AggCQAJAIAAgA0EIakEBIANBBGoQiYCAgAAiAEUNAEEAQQggACAAQcwARhs2ArCIwIAAQX8hAAwBCyADKAIEIQALIANBEGokgICAgAAgAAtwAQF/
I4CAgIAAQRBrIgMkgICAgAAgAyACNgIMIAMgATYCCAJAAkAgACADQQhqQQEgA0EEahCIgICAACIARQ0AQQBBCCAAIABBzABGGzYCsIjAgABBfyEADAEL
IAMoAgQhAAsgA0EQaiSAgICAACAACxUAIAAgASACIAMQgICAgABB//8DcQsVACAAIAEgAiADEIGAgIAAQf//A3ELCwAgABCCgICAAAALCwAgABCKgICA
AAALAgALDgAQjICAgAAQjICAgAALFwAQjICAgAAQjICAgAAgABCLgICAAAALHQAgACABEJCAgIAAIgBBACAALQAAIAFB/wFxRhsL4QIBA38CQAJAAkAC
QCABQf8BcSICRQ0AIABBA3FFDQICQCAALQAAIgMNACAADwsgAyABQf8BcUcNASAADwsgACAAEJGAgIAAag8LAkAgAEEBaiIDQQNxDQAgAyEADAELIAMt
AAAiBEUNASAEIAFB/wFxRg0BAkAgAEECaiIDQQNxDQAgAyEADAELIAMtAAAiBEUNASAEIAFB/wFxRg0BAkAgAEEDaiIDQQNxDQAgAyEADAELIAMtAAAi
BEUNASAEIAFB/wFxRg0BIABBBGohAAsCQCAAKAIAIgNBf3MgA0H//ft3anFBgIGChHhxDQAgAkGBgoQIbCECA0AgAyACcyIDQX9zIANB//37d2pxQYCB
goR4cQ0BIABBBGoiACgCACIDQX9zIANB//37d2pxQYCBgoR4cUUNAAsLIABBf2ohAwNAIANBAWoiAy0AACIARQ0BIAAgAUH/AXFHDQALCyADC7EBAQJ/
IAAhAQJAAkAgAEEDcUUNACAAIQEgAC0AAEUNASAAQQFqIgFBA3FFDQAgAS0AAEUNASAAQQJqIgFBA3FFDQAgAS0AAEUNASAAQQNqIgFBA3FFDQAgAS0A
AEUNASAAQQRqIQELIAFBfGohAQNAIAFBBGoiASgCACICQX9zIAJB//37d2pxQYCBgoR4cUUNAAsgAkH/AXFFDQADQCABQQFqIgEtAAANAAsLIAEgAGsL
OQEBfyABQf8BcSEDA0ACQCACDQBBAA8LIAAgAmohASACQX9qIQIgAUF/ai0AACADRw0ACyAAIAJqCxcAIAAgASAAEJGAgIAAQQFqEJKAgIAACwYAEAMQ
DQsLKAEAQYAICyF3b3JsZCIAeyJncmVldGluZyI6IkhlbGxvLCAAISJ9CgA=`;

export const TEMPLATES: Record<TemplateName, Template> = {
  js: { runtime: "js", main: "index.js", ...GREETER, files: { "index.js": JS } },
  ts: { runtime: "js", main: "index.ts", ...GREETER, files: { "index.ts": TS } },
  wasm: {
    runtime: "wasm",
    main: "main.wasm",
    ...GREETER,
    files: { "main.c": C, "main.wasm": Buffer.from(BUILT_C, "base64") },
  },
  process: { runtime: "process", main: "main.cjs", ...GREETER, files: { "main.cjs": SCRIPT } },
};
