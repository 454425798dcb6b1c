import { statSync } from "node:fs";

const MOST_FILES = 64;
/** A file's times can be as coarse as this, so a change within it might not show. */
const SETTLING_MS = 2000;

/**
 * Makes `read` run again for a path only when its file has changed, for what a long-lived process reads on every call.
 * Callers share the result, and must not change it. `missing` is the result where there is no file.
 */
export function whileUnchanged<T>(read: (path: string) => T, missing: (path: string) => T = read): (path: string) => T {
  const known = new Map<string, { stamp: string; value: T }>();
  return (path) => {
    let file;
    try {
      file = statSync(path, { throwIfNoEntry: false });
    } catch {
      return read(path);
    }
    if (!file) return missing(path);
    const [stamp, last] = [`${file.ino} ${file.size} ${file.ctimeMs}`, known.get(path)];
    if (last?.stamp === stamp) return last.value;
    const value = read(path);
    if (known.size >= MOST_FILES) known.clear();
    if (Date.now() - file.ctimeMs > SETTLING_MS) known.set(path, { stamp, value });
    return value;
  };
}
