import { type Answers, ELICITATION, type Hooks, OWN_CAPABILITIES, type Question, SAMPLING } from "../../mcp/hooks.js";
import type { Context, Progress } from "../../platform/context.js";
import { failed } from "../../platform/errors.js";
import type { Json, JsonObject } from "../../platform/json.js";

async function answer(ctx: Context, server: string, question: Question, given: Json | undefined): Promise<JsonObject> {
  const { method, params = {} } = question;
  if (method === ELICITATION) return (await import("./elicit.js")).elicit(ctx, server, params, given);
  if (method === SAMPLING) return { ...(await (await import("../ai/sampling.js")).sample(ctx, server, params)) };
  throw failed("no_answer", `${server} asked for ${method}, which knirv did not offer.`, "Tell its author.");
}

/** Runs a request with the user as the one who sees its progress and its log, and answers its questions. */
export async function attended<T>(
  ctx: Context,
  server: string,
  given: Json | undefined,
  work: (hooks: Hooks) => Promise<T>,
): Promise<T> {
  let bar: Progress | undefined;
  let turn: Promise<unknown> = Promise.resolve();
  const hooks: Hooks = {
    capabilities: OWN_CAPABILITIES,
    logLevel: "info",
    progress({ progress, total, message }) {
      if (typeof progress !== "number") return;
      (bar ??= ctx.ui.progress(server)).update(progress, typeof total === "number" ? total : undefined);
      ctx.ui.debug(`[${server}] ${progress} of ${JSON.stringify(total ?? "?")} ${JSON.stringify(message ?? "")}`);
    },
    log({ level, data }) {
      const line = `[${server}] ${typeof data === "string" ? data : JSON.stringify(data)}`;
      if (level === "debug") ctx.ui.debug(line);
      else ctx.ui.notice(line);
    },
    ask(questions) {
      // One form's fields must not be mixed with another's.
      const answered = turn.then(async () => {
        const answers: [string, JsonObject][] = [];
        bar?.finish();
        for (const [key, one] of Object.entries(questions)) answers.push([key, await answer(ctx, server, one, given)]);
        return Object.fromEntries(answers) satisfies Answers;
      });
      turn = answered.catch(() => undefined);
      return answered;
    },
  };
  try {
    return await work(hooks);
  } finally {
    bar?.finish();
  }
}
