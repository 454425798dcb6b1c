/** Schema version 1 of these tables. */
export const GRAPH_SQL = ``;

export const GRAPH_TABLES = [];
