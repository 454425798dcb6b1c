import { quietContext } from "../../cli/complete/complete.js";
import type { Field, Target } from "../../cli/complete/fields.js";
import type { Front, Host, Streams } from "../../cli/front.js";
import { safeLine, safeText } from "../../cli/output/safe-text.js";
import type { Prompts } from "../../platform/context.js";
import { interrupted, toKnirvError } from "../../platform/errors.js";
import { problemOf } from "../questions/form-state.js";
import { createForeground } from "../session/foreground.js";
import { isFirstRun } from "../session/guide.js";
import type { Interaction } from "../session/interaction.js";
import { isUnfinished } from "../session/lines.js";
import { converse, FIRST_RUN, LOCKED_WHEN_IDLE } from "../session/loop.js";
import type { Session } from "../session/session.js";
import { ledgerStatus, localStatus } from "../session/status.js";
import { openTeletype, type Teletype } from "../terminal/teletype.js";

function plainPrompts(teletype: Teletype, signal: AbortSignal): Prompts {
  async function ask(message: string, masked = false): Promise<string> {
    const answer = await teletype.read(`${safeText(message)}: `, { signal, masked, deliberate: true });
    if (typeof answer !== "string") throw interrupted();
    return answer;
  }
  return {
    password: (message) => ask(message, true),
    confirm: async (message) => /^\s*y(es)?\s*$/i.test(await ask(`${message} (y/N)`)),
    text: async (message, fallback = "") => (await ask(fallback ? `${message} (${fallback})` : message)) || fallback,
    async choose(message, choices) {
      teletype.say(choices.map((choice, index) => `${index + 1}. ${safeLine(choice)}`).join("\n"));
      for (;;) {
        const answer = await ask(`${message} (1-${choices.length})`);
        const chosen = choices.includes(answer) ? answer : choices[Number(answer) - 1];
        if (chosen !== undefined) return chosen;
      }
    },
  };
}

async function plainForm(
  teletype: Teletype,
  prompts: Prompts,
  target: Target,
  fields: readonly Field[],
): Promise<string[]> {
  const assignments: string[] = [];
  teletype.say(safeLine(`${target.name}${target.price === undefined ? "" : ` costs ${target.price} NRN`}`));
  for (const field of fields) {
    const question = safeLine(
      `${field.name} (${field.choices.join(" | ") || field.type}${field.required ? "" : ", optional"})`,
    );
    for (;;) {
      const text = await (field.secret ? prompts.password(question) : prompts.text(question));
      const problem = problemOf(field, text);
      if (text !== "" && !problem) assignments.push(`${field.name}=${text}`);
      if (!problem) break;
      teletype.say(safeLine(problem));
    }
  }
  if (target.price === undefined || (await prompts.confirm(`Pay ${target.price} NRN and call?`))) return assignments;
  throw interrupted();
}

async function statusText({ ctx, lock }: Session): Promise<string> {
  const { network, signer } = localStatus(ctx, lock);
  const { height, balance, problem } = await ledgerStatus(quietContext(ctx));
  const parts = [
    `${network} ${problem ? "unavailable" : "ok"}`,
    signer ? `${signer.name} ${signer.state}` : "no wallet",
    balance && `${balance} NRN`,
    height !== undefined && `height ${height}`,
  ];
  return `[${safeLine(parts.filter(Boolean).join(", "))}]`;
}

/** The shell for a terminal that can only print, such as TERM=dumb. It writes no escape sequence and loads no Ink. */
export async function runPlainShell(session: Session, front: Front, streams: Streams, host: Host): Promise<number> {
  const { ctx, lock } = session;
  const teletype = openTeletype(streams, host, { onActivity: lock.touch, onEnd: session.abort });
  let lastStatus = "";

  const interaction: Interaction = {
    async readLine() {
      const status = await statusText(session);
      if (status !== lastStatus) teletype.say((lastStatus = status));
      for (let text = ""; ;) {
        const line = await teletype.read(text === "" ? "knirv> " : "> ", { signal: ctx.signal });
        if (line === undefined) return undefined;
        if (line !== null && !isUnfinished(text + line)) return text + line;
        text = line === null ? "" : `${text}${line}\n`;
      }
    },
    echo: (line) => teletype.say(`knirv> ${safeText(line)}`),
    heading: (title, text) => teletype.say(`\n${title}\n${text}`),
    attend(work) {
      const { signal, interrupt, wait } = createForeground(ctx.signal);
      const prompts = plainPrompts(teletype, signal);
      const presenter = { ...front, ui: (options: { verbose: boolean }) => ({ ...front.ui(options), prompts }) };
      teletype.onInterrupt = interrupt;
      return wait(work({ signal, presenter, prompts, form: (...what) => plainForm(teletype, prompts, ...what) }));
    },
  };

  const stops = [
    host.onStrayError((error) => void front.showError(toKnirvError(error), { verbose: false })),
    lock.lockWhenIdle(() => teletype.say(LOCKED_WHEN_IDLE)),
    teletype.close,
  ];
  teletype.say(`Type help for the commands, and exit to leave.${isFirstRun(ctx) ? `\n${FIRST_RUN}` : ""}`);
  try {
    return await converse(session, interaction);
  } finally {
    for (const stop of stops) stop();
  }
}
