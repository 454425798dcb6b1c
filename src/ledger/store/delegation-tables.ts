/** Schema version 1 of these tables. */
export const DELEGATION_SQL = ``;

export const DELEGATION_TABLES = [];
