export interface Candidate {
  /** The whole word, unquoted. */
  value: string;
  description?: string | undefined;
}

/** Whether more of the same word follows, as after a folder or `key=`, so that no space is added. */
export function isPartial(value: string): boolean {
  return /[=/]$/.test(value) && !value.includes("://");
}

export function withPrefix(prefix: string, candidates: readonly Candidate[]): Candidate[] {
  return candidates.map((candidate) => ({ ...candidate, value: prefix + candidate.value }));
}
