export const DELEGATION_QUERIES = [];
