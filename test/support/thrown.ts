/** What `work` throws, so that a test can pin its code and its whole message. */
export function thrown(work: () => unknown) {
  try {
    work();
  } catch (error) {
    return error as { kind: string; code: string; message: string; hint: string };
  }
  throw new Error("Nothing was thrown");
}
