export const KIB = 1024;
export const MIB = 1024 * KIB;

/** The largest text file or input that is read whole. */
export const MAX_TEXT_BYTES = 32 * MIB;
/** The deepest nesting of JSON or YAML, from any source. */
export const MAX_DEPTH = 64;

export function formatBytes(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${Number((bytes / KIB ** power).toFixed(1))} ${units[power]}`;
}
