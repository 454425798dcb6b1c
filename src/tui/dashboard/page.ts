import type { ReactNode } from "react";
import type { Context } from "../../platform/context.js";
import type { Manner } from "../session/perform.js";
import type { Status } from "../session/status.js";
import type { Stage } from "../stage.js";
import type { Key } from "../terminal/keys.js";
import type { Size } from "../terminal/painter.js";
import type { Fields } from "../views/card.js";
import type { Hint } from "../views/key-hints.js";

/** One view of the dashboard. */
export interface Page {
  /** Reads its data afresh. It is called before the first `view`, and then whenever the ledger may have changed. */
  refresh(): Promise<void>;
  view(size: Size): ReactNode;
  hints(): Hint[];
  onKey(key: Key): void | Promise<void>;
  /** Whether it wants every key, as while text is typed. */
  capturing?(key: Key): boolean;
}

export interface Details {
  title: string;
  fields: Fields;
}

/** What the dashboard lends to its pages. */
export interface Desk {
  /** It says nothing and asks nothing. */
  ctx: Context;
  stage: Stage;
  status(): Status;
  /** The name of one of this home's wallets or agents, or else the address in short. */
  nameOf(address: string): string;
  /** Shows details on a screen of their own. */
  inspect(details: Details): void;
  /** Runs a command as the shell would, on a screen of its own. With `question`, only after a yes. */
  run(words: string[], manner?: Manner & { question?: string }): void;
}
