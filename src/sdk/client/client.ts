import type { Context } from "../../platform/context.js";
import { interrupted, invalid, toKnirvError } from "../../platform/errors.js";
import type { Machine } from "../../platform/paths.js";
import { OPERATIONS } from "./operations.js";
import { type CallOptions, contextOf, type KnirvOptions, withOptions } from "./options.js";

type Operation = (ctx: Context, ...args: never[]) => unknown;

type Bound<Group> = {
  readonly [Name in keyof Group]: Group[Name] extends (ctx: Context, ...args: infer Args) => infer Result
    ? (
        ...args: Args
      ) => Result extends AsyncIterable<infer Item> ? AsyncGenerator<Item, void> : Promise<Awaited<Result>>
    : never;
};

type Groups = typeof OPERATIONS;

/** The operations by noun. Each resolves to plain data, or rejects with a `KnirvError`. */
export type Operations = { readonly [Noun in keyof Groups]: Bound<Groups[Noun]> };

const AsyncGeneratorFunction = async function* () {}.constructor;

/** Gives the class the members that its constructor assigns. */
const WithOperations = Object as unknown as new () => Operations;

export class Client extends WithOperations {
  readonly #closing = new AbortController();
  readonly #running = new Set<Promise<unknown>>();
  readonly #ctx: Context;

  constructor(machine: Machine, options: KnirvOptions) {
    super();
    this.#ctx = contextOf(machine, options, this.#closing.signal);
    Object.assign(this, this.with({}));
  }

  /** The same operations with other options. They share this one's ledger, connections and unlocked wallets. */
  with(options: CallOptions): Operations {
    const ctx = withOptions(this.#ctx, options);
    const bind = (group: Record<string, Operation>): object =>
      Object.fromEntries(Object.entries(group).map(([name, operation]) => [name, this.#bind(ctx, operation)]));
    return Object.fromEntries(Object.entries(OPERATIONS).map(([noun, group]) => [noun, bind(group)])) as Operations;
  }

  /** Stops what is running, waits for its refunds, and then closes the ledger and forgets the keys. */
  async close(): Promise<void> {
    this.#closing.abort(interrupted());
    await Promise.allSettled(this.#running);
    await this.#ctx.resources.release();
  }

  #bind(ctx: Context, operation: Operation): (...args: never[]) => unknown {
    if (operation instanceof AsyncGeneratorFunction) {
      return (...args) => this.#stream(ctx, operation(ctx, ...args) as AsyncGenerator);
    }
    return (...args) => this.#run(ctx, () => operation(ctx, ...args));
  }

  async #run<Result>(ctx: Context, work: () => Result | Promise<Result>): Promise<Result> {
    if (this.#closing.signal.aborted) throw invalid("closed", "This Knirv has been closed.", "Make a new one.");
    if (ctx.signal.aborted) throw interrupted();
    const running = Promise.resolve().then(work);
    this.#running.add(running);
    try {
      return await running;
    } catch (error) {
      throw ctx.signal.aborted && error === ctx.signal.reason ? interrupted() : toKnirvError(error);
    } finally {
      this.#running.delete(running);
    }
  }

  /** Being stopped is how a subscription ends, so that is no error. */
  async *#stream(ctx: Context, items: AsyncGenerator): AsyncGenerator {
    try {
      for (;;) {
        const next = await this.#run(ctx, () => items.next());
        if (next.done) return;
        yield next.value;
      }
    } catch (error) {
      if (!ctx.signal.aborted) throw error;
    } finally {
      await items.return(undefined);
    }
  }
}
