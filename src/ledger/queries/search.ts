export const SEARCH_QUERIES = [];
