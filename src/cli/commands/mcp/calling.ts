import { createReadStream } from "node:fs";
import { isObject } from "../../../platform/json.js";
import { MIB } from "../../../platform/limits.js";
import { invoke, type Invoked, type InvokeRequest } from "../../../sdk/calls/invoke.js";
import type { Call, Option, OptionValues } from "../../command.js";
import { INPUT_OPTION, LIMIT_OPTIONS, limitChoices, NO_SANDBOX_OPTION, readData } from "../../options.js";
import { outputView, type View } from "../../output/view.js";
import { openDestination } from "../../save-stream.js";
import { FORCE_OPTION } from "../../save.js";
import { contentViews } from "./client/content.js";
import { ANSWERS_OPTION } from "./client/shared.js";

export const CALL_OPTIONS = {
  input: INPUT_OPTION,
  maxPrice: { help: "Refuse a call that can cost more", value: "NRN" },
  out: {
    help: "Write a resource's content, or else the output, to this file",
    value: "file",
    short: "o",
    complete: "file",
  },
  force: FORCE_OPTION,
  answers: ANSWERS_OPTION,
  ...LIMIT_OPTIONS,
  noSandbox: NO_SANDBOX_OPTION,
} as const satisfies Record<string, Option>;

type Options = Omit<OptionValues<typeof CALL_OPTIONS>, "noSandbox"> & { noSandbox?: boolean };

/** With `--out`, the result's `file` is that one. */
export async function callCapability(
  { ctx, options }: Pick<Call<unknown, Options>, "ctx" | "options">,
  capability: InvokeRequest["capability"],
  assignments: readonly string[],
): Promise<Invoked> {
  const destination = options.out === undefined ? undefined : openDestination(ctx, options.out, options.force);
  const input = await readData(ctx, "--input", options.input);
  const result = await invoke(ctx, {
    capability,
    assignments,
    input,
    answers: await readData(ctx, "--answers", options.answers),
    maxPrice: options.maxPrice,
    noSandbox: options.noSandbox,
    ...limitChoices(options),
  });
  if (!destination) return result;
  const { file, output } = result;
  const text = typeof output === "string" ? output : `${JSON.stringify(output, undefined, 2)}\n`;
  await destination
    .write(file === undefined ? text : createReadStream(file, { highWaterMark: MIB }))
    .catch((error: unknown) => {
      ctx.ui.warn(`The call succeeded, as record ${result.recordId}. Its result: ${file ?? text}`);
      throw error;
    });
  return { ...result, file: destination.path };
}

export function calledView(
  result: Invoked,
  { ctx, options }: Pick<Call<unknown, Pick<Options, "out">>, "ctx" | "options">,
): View[] {
  const { output, file, steps = [], capability, recordId, totalPrice = result.price } = result;
  const shown = (): View[] =>
    result.server !== undefined && isObject(output)
      ? contentViews(ctx, output, { name: capability, folder: undefined })
      : [outputView(output)];
  const notes = [
    ...steps.map(
      (step) => `${step.name}: ${step.status}${step.recordId ? `, ${step.price} NRN, ${step.recordId}` : ""}`,
    ),
    ...(file === undefined ? [] : [options.out === undefined ? `The verified content is at ${file}` : `Wrote ${file}`]),
  ];
  return [
    ...(options.out === undefined ? shown() : []),
    ...notes.map((text): View => ({ kind: "note", text })),
    { kind: "receipt", capability, price: totalPrice, recordId },
  ];
}
