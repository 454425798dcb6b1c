/** Schema version 1 of these tables. */
export const SEARCH_SQL = ``;

export const SEARCH_TABLES = [];
