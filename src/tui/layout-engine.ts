// The build gives this to Ink in place of `yoga-layout`, which would await its WebAssembly while it is imported.
import { loadYoga, type Yoga } from "yoga-layout/load";

let yoga: Yoga | undefined;

/** Call it before Ink draws anything. */
export async function loadLayoutEngine(): Promise<void> {
  yoga ??= await loadYoga();
}

export { yoga as default };
