import type { ErrorKind } from "../platform/errors.js";

export const EXIT_CODES: Readonly<Record<ErrorKind, number>> = {
  failed: 1,
  invalid: 2,
  not_found: 3,
  denied: 4,
  unverified: 5,
  unreachable: 6,
  interrupted: 130,
};
