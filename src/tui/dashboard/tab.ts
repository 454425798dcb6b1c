import { type KnirvError, toKnirvError } from "../../platform/errors.js";
import type { Page } from "./page.js";

/** A page is read again this often even without a new block, because time and health move on. */
const STALE_MS = 5000;
/** A page rests this many times as long as its last read took, so that a busy ledger leaves the keys responsive. */
const REST_FACTOR = 4;

/** A page, and the keeping of it up to date. */
export interface Tab {
  page: Page;
  loaded: boolean;
  /** Why the last read failed. */
  problem: KnirvError | undefined;
  /** Joins the read that is under way, if there is one. It never rejects. */
  refresh(): Promise<void>;
  keepFresh(height: number | undefined): void;
}

export function createTab(page: Page, redraw: () => void): Tab {
  let reading: Promise<void> | undefined;
  let last = { endedAt: 0, tookMs: 0 };
  let seenHeight: number | undefined;

  async function read(): Promise<void> {
    const startedAt = performance.now();
    try {
      await page.refresh();
      [tab.loaded, tab.problem] = [true, undefined];
    } catch (error) {
      tab.problem = toKnirvError(error);
    }
    last = { endedAt: performance.now(), tookMs: performance.now() - startedAt };
    redraw();
  }

  const tab: Tab = {
    page,
    loaded: false,
    problem: undefined,
    refresh: () => (reading ??= read().finally(() => (reading = undefined))),
    keepFresh(height) {
      const restedMs = performance.now() - last.endedAt;
      const due = restedMs >= STALE_MS || (height !== seenHeight && restedMs >= REST_FACTOR * last.tookMs);
      if (reading || !due) return;
      seenHeight = height;
      void tab.refresh();
    },
  };
  return tab;
}
