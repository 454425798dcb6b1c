import { accountQuery, historyQuery } from "./accounts.js";
import { capabilitiesQuery, capabilityQuery, matchesQuery, versionsQuery } from "./capabilities.js";
import { DELEGATION_QUERIES } from "./delegation.js";
import { GRAPH_QUERIES } from "./graph.js";
import {
  blocksQuery,
  consistencyQuery,
  entriesQuery,
  entryQuery,
  headQuery,
  inclusionQuery,
  supplyQuery,
} from "./log.js";
import type { Query } from "./query.js";
import { recordQuery, recordsQuery } from "./records.js";
import { SEARCH_QUERIES } from "./search.js";

/** Every query that a node answers over the network. */
export const QUERIES = [
  accountQuery,
  historyQuery,
  capabilityQuery,
  capabilitiesQuery,
  matchesQuery,
  versionsQuery,
  recordQuery,
  recordsQuery,
  headQuery,
  supplyQuery,
  blocksQuery,
  entryQuery,
  entriesQuery,
  inclusionQuery,
  consistencyQuery,
  ...SEARCH_QUERIES,
  ...DELEGATION_QUERIES,
  ...GRAPH_QUERIES,
] as unknown as readonly Query<unknown>[];
