/** What went wrong, as far as a caller must branch on it. Each front maps a kind to its own status. */
export type ErrorKind = "failed" | "invalid" | "not_found" | "denied" | "unverified" | "unreachable" | "interrupted";

export interface ErrorExtras {
  cause?: unknown;
  /** Facts that a program can act on. They join `code`, `message` and `hint` in JSON output. */
  details?: Record<string, unknown>;
}

/** Every expected failure: a stable code, a message naming the cause, and a hint naming the next step. */
export class KnirvError extends Error {
  override readonly name = "KnirvError";
  readonly kind: ErrorKind;
  readonly code: string;
  readonly hint: string;
  readonly details: Record<string, unknown>;

  constructor(kind: ErrorKind, code: string, message: string, hint: string, extras: ErrorExtras = {}) {
    super(message, { cause: extras.cause });
    this.kind = kind;
    this.code = code;
    this.hint = hint;
    this.details = extras.details ?? {};
  }
}

type Factory = (code: string, message: string, hint: string, extras?: ErrorExtras) => KnirvError;

function factory(kind: ErrorKind): Factory {
  return (code, message, hint, extras) => new KnirvError(kind, code, message, hint, extras);
}

export const failed: Factory = factory("failed");
export const invalid: Factory = factory("invalid");
export const notFound: Factory = factory("not_found");
export const denied: Factory = factory("denied");
export const unverified: Factory = factory("unverified");
export const unreachable: Factory = factory("unreachable");

export function interrupted(): KnirvError {
  return new KnirvError("interrupted", "interrupted", "Interrupted.", "Run the command again to start over.");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of one of our errors or of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  // Not `instanceof Error`, which an error from another realm fails.
  const code: unknown = typeof error === "object" && error !== null && "code" in error ? error.code : undefined;
  return typeof code === "string" ? code : undefined;
}

const CHECK_PERMISSIONS = "Check its owner and mode, or set KNIRV_HOME to a folder that you can write.";
const FREE_SPACE = "Free some space, then run the command again.";

const SYSTEM_ERRORS: Record<string, [kind: ErrorKind, code: string, cause: string, hint: string]> = {
  ENOENT: ["not_found", "file_not_found", "No such file or folder", "Check the path."],
  ENOTDIR: ["invalid", "not_a_folder", "Part of the path is not a folder", "Check the path."],
  EISDIR: ["invalid", "not_a_file", "This is a folder, not a file", "Give the path of a file."],
  ENAMETOOLONG: ["invalid", "path_too_long", "The path is too long", "Check the path."],
  ELOOP: ["invalid", "link_loop", "Its symbolic links form a loop", "Check the path."],
  EACCES: ["denied", "permission_denied", "Permission denied", CHECK_PERMISSIONS],
  EPERM: ["denied", "permission_denied", "Permission denied", CHECK_PERMISSIONS],
  EROFS: ["denied", "read_only", "The file system is read-only", CHECK_PERMISSIONS],
  ENOSPC: ["failed", "disk_full", "The disk is full", FREE_SPACE],
  EDQUOT: ["failed", "disk_full", "The disk quota is used up", FREE_SPACE],
  EFBIG: ["failed", "disk_error", "The system allows no file so large", "Check the file system and `ulimit -f`."],
  EIO: ["failed", "disk_error", "The disk cannot be read or written", "Check the disk."],
  EMFILE: ["failed", "too_many_files", "Too many files are open", "Raise the limit with `ulimit -n`."],
};

/** Turns anything thrown into a `KnirvError`. `path` names the file when the system's own name would mislead. */
export function toKnirvError(error: unknown, path?: string): KnirvError {
  if (error instanceof KnirvError) return error;
  if (error instanceof Error && error.name === "AbortError") return interrupted();
  if (codeOf(error) === "ERR_INVALID_ARG_VALUE" && messageOf(error).includes("without null bytes"))
    return invalid("bad_path", "A path, an argument or a variable holds a NUL character.", "Remove it.");
  const known = SYSTEM_ERRORS[codeOf(error) ?? ""];
  if (known === undefined) {
    const hint = "Run the command again with --verbose, and report the output as a bug.";
    return failed("internal", `Unexpected error: ${messageOf(error)}`, hint, { cause: error });
  }
  const [kind, code, cause, hint] = known;
  const where = path ?? (error as NodeJS.ErrnoException).path;
  return new KnirvError(kind, code, where === undefined ? `${cause}.` : `${cause}: ${where}`, hint, { cause: error });
}
