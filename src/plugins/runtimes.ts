import { invalid } from "../platform/errors.js";
import type { Json } from "../platform/json.js";
import type { Manifest } from "../protocol/manifest.js";
import type { Run } from "./sandbox.js";

/** The sandbox for a manifest. It is looked up before a call is paid for. */
export async function loadRuntime({ name, runtime }: Manifest): Promise<(run: Run) => Promise<Json>> {
  if (runtime === "js") return (await import("./js/run.js")).runJs;
  throw invalid(
    "unsupported_runtime",
    `${name} needs the ${runtime} runtime, which this knirv lacks.`,
    "Use a js plugin.",
  );
}
