/**
 * Whether `text` fits `glob`, where `*` is any run of characters and `?` is one. Ledger rules depend on this,
 * so it is ours to keep unchanged, and it takes at most the product of the two lengths.
 */
export function matchesGlob(glob: string, text: string): boolean {
  let [atGlob, atText, star, resume] = [0, 0, -1, 0];
  while (atText < text.length) {
    if (glob[atGlob] === "*") [star, resume] = [atGlob++, atText];
    else if (glob[atGlob] === "?" || glob[atGlob] === text[atText]) [atGlob, atText] = [atGlob + 1, atText + 1];
    else if (star >= 0) [atGlob, atText] = [star + 1, ++resume];
    else return false;
  }
  return /^\**$/.test(glob.slice(atGlob));
}

/**
 * Whether any glob fits a capability's id, with or without its type: `word-*` and `word-count` both fit
 * `word-count.resource`. Its name never counts, because a stranger can give any name to their own.
 */
export function matchesCapability(globs: readonly string[], id: string): boolean {
  const bare = id.replace(/\.(tool|prompt|resource|memory_service|external)$/, "");
  return globs.some((glob) => matchesGlob(glob, id) || matchesGlob(glob, bare));
}
