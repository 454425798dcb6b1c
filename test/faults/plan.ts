import { createHash } from "node:crypto";

export const SEED = Number(process.env.KNIRV_TEST_SEED ?? 20_261_220);
/** `npm run faults` runs the suite in the mode "long". */
export const IS_LONG = import.meta.env.MODE === "long";
/** How many processes are killed in all. */
export const KILLS = Number(process.env.KNIRV_TEST_KILLS ?? (IS_LONG ? 200 : 10));

if (!Number.isInteger(SEED) || !(Number.isInteger(KILLS) && KILLS >= 1 && KILLS <= 10_000))
  throw new Error("KNIRV_TEST_SEED must be a whole number, and KNIRV_TEST_KILLS one from 1 to 10000.");

/** Draws whole numbers below a bound. The same seed and label give the same draws. */
export function dice(label: string) {
  let draws = 0;
  return (below: number) => createHash("sha256").update(`${SEED} ${label} ${draws++}`).digest().readUInt32BE() % below;
}

export type Dice = ReturnType<typeof dice>;
