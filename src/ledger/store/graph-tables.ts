import * as v from "valibot";
import { type Address, AddressSchema } from "../../protocol/address.js";
import { type ContentHash, type TxHash, TxHashSchema } from "../../protocol/hash.js";
import { type MODEL_STATUSES, ModelSchema } from "../../protocol/model.js";
import { type LICENCES, type PROBLEM_STATUSES, ProblemSchema, type REWARD_KINDS } from "../../protocol/problem.js";
import { PanelSchema, type TASK_STATUSES } from "../../protocol/validation.js";
import { amount, integer, json, optional, table, text } from "./table.js";

// Times are Unix milliseconds, but `expires` is in seconds, as it was signed.

/** `status` stays `open` past the expiry, until someone sends the refund. */
export const problems = table("problems", ["id"], {
  id: text<TxHash>(),
  idx: integer,
  time: integer,
  poster: text<Address>(),
  domain: text(),
  error_type: text(),
  capability: optional(text()),
  expires: integer,
  status: text<(typeof PROBLEM_STATUSES)[number]>(),
  solved_by: optional(text()),
  problem: json(ProblemSchema),
});

/** `domains` are those of the problems whose tests it has passed. `solved` is the first whose bounty it won. */
export const skills = table("skills", ["id"], {
  id: text(),
  idx: integer,
  time: integer,
  capability: text(),
  version: text(),
  package: text<ContentHash>(),
  author: text<Address>(),
  licence: text<(typeof LICENCES)[number]>(),
  royalty: amount,
  domains: json(v.array(v.string())),
  solved: optional(text<TxHash>()),
  successes: integer,
  failures: integer,
});

/** A validated skill, under its problem's id, error type and failed capability. */
export const fixes = table("fixes", ["subject", "skill"], { subject: text(), skill: text() });

/** A package is proposed for a problem once, so a copy cannot race its author for the bounty. */
export const proposals = table("proposals", ["problem", "package"], {
  problem: text<TxHash>(),
  package: text<ContentHash>(),
  task: text<TxHash>(),
});

export const VerdictsSchema = v.array(v.object({ validator: AddressSchema, passed: v.boolean(), proof: TxHashSchema }));

/** The panel's validators leave out the plugin's author. */
export const tasks = table("tasks", ["id"], {
  id: text<TxHash>(),
  idx: integer,
  time: integer,
  submitter: text<Address>(),
  author: text<Address>(),
  capability: text(),
  version: text(),
  package: text<ContentHash>(),
  problem: optional(text<TxHash>()),
  status: text<(typeof TASK_STATUSES)[number]>(),
  panel: json(PanelSchema),
  verdicts: json(VerdictsSchema),
});

/** The proofs that each validator still owes, oldest first. */
export const assignments = table("assignments", ["validator", "idx"], {
  validator: text<Address>(),
  idx: integer,
  task: text<TxHash>(),
});

/** What is unclaimed is in escrow. */
export const rewards = table("rewards", ["address", "problem", "kind"], {
  address: text<Address>(),
  problem: text<TxHash>(),
  kind: text<(typeof REWARD_KINDS)[number]>(),
  earned: amount,
  unclaimed: amount,
});

export const deeds = table("deeds", ["address"], {
  address: text<Address>(),
  posted: integer,
  observed: integer,
  solved: integer,
  rejected: integer,
  upheld: integer,
  overruled: integer,
});

export type NodeKind = "problem" | "skill" | "capability" | "account";

/** Each link is here twice, once from each end. A node is `<kind>:<id>`, and `outward` is 1 at the link's start. */
export const edges = table("edges", ["node", "other", "relation"], {
  node: text(),
  other: text(),
  relation: text(),
  outward: integer,
});

/** One row, with id 0. */
export const graphTotals = table("graph_totals", ["id"], {
  id: integer,
  problems: integer,
  solved: integer,
  refunded: integer,
  skills: integer,
  validated: integer,
  proofs: integer,
  bounties: amount,
});

export const models = table("models", ["name"], { name: text(), owner: text<Address>(), latest: text<TxHash>() });

export const modelVersions = table("model_versions", ["id"], {
  id: text<TxHash>(),
  idx: integer,
  time: integer,
  name: text(),
  author: text<Address>(),
  status: text<(typeof MODEL_STATUSES)[number]>(),
  model: json(ModelSchema),
});

/** Only an accepted version takes its number, so a proposal cannot squat on one. */
export const modelTags = table("model_tags", ["name", "version"], {
  name: text(),
  version: text(),
  id: text<TxHash>(),
});

/** Schema version 1 of these tables. */
export const GRAPH_SQL = `
  CREATE TABLE problems (id TEXT NOT NULL UNIQUE, idx INTEGER PRIMARY KEY, time INTEGER NOT NULL, poster TEXT NOT NULL,
    domain TEXT NOT NULL, error_type TEXT NOT NULL, capability TEXT, expires INTEGER NOT NULL, status TEXT NOT NULL,
    solved_by TEXT, problem TEXT NOT NULL) STRICT;
  CREATE INDEX problems_by_status ON problems (status, idx);
  CREATE INDEX problems_by_domain ON problems (domain, idx);
  CREATE INDEX problems_by_error ON problems (error_type, idx);
  CREATE INDEX problems_by_poster ON problems (poster, idx);
  CREATE TABLE skills (id TEXT NOT NULL UNIQUE, idx INTEGER PRIMARY KEY, time INTEGER NOT NULL, capability TEXT NOT NULL,
    version TEXT NOT NULL, package TEXT NOT NULL, author TEXT NOT NULL, licence TEXT NOT NULL, royalty INTEGER NOT NULL,
    domains TEXT NOT NULL, solved TEXT, successes INTEGER NOT NULL, failures INTEGER NOT NULL) STRICT;
  CREATE INDEX skills_by_capability ON skills (capability, idx);
  CREATE TABLE fixes (subject TEXT, skill TEXT, PRIMARY KEY (subject, skill)) STRICT, WITHOUT ROWID;
  CREATE TABLE proposals (problem TEXT, package TEXT, task TEXT NOT NULL,
    PRIMARY KEY (problem, package)) STRICT, WITHOUT ROWID;
  CREATE TABLE tasks (id TEXT NOT NULL UNIQUE, idx INTEGER PRIMARY KEY, time INTEGER NOT NULL, submitter TEXT NOT NULL,
    author TEXT NOT NULL, capability TEXT NOT NULL, version TEXT NOT NULL, package TEXT NOT NULL, problem TEXT,
    status TEXT NOT NULL, panel TEXT NOT NULL, verdicts TEXT NOT NULL) STRICT;
  CREATE INDEX tasks_by_status ON tasks (status, idx);
  CREATE INDEX tasks_by_problem ON tasks (problem, idx);
  CREATE TABLE assignments (validator TEXT, idx INTEGER, task TEXT NOT NULL,
    PRIMARY KEY (validator, idx)) STRICT, WITHOUT ROWID;
  CREATE TABLE rewards (address TEXT, problem TEXT, kind TEXT, earned INTEGER NOT NULL, unclaimed INTEGER NOT NULL,
    PRIMARY KEY (address, problem, kind)) STRICT, WITHOUT ROWID;
  CREATE TABLE deeds (address TEXT PRIMARY KEY, posted INTEGER NOT NULL, observed INTEGER NOT NULL,
    solved INTEGER NOT NULL, rejected INTEGER NOT NULL, upheld INTEGER NOT NULL,
    overruled INTEGER NOT NULL) STRICT, WITHOUT ROWID;
  CREATE TABLE edges (node TEXT, other TEXT, relation TEXT, outward INTEGER NOT NULL,
    PRIMARY KEY (node, other, relation)) STRICT, WITHOUT ROWID;
  CREATE TABLE graph_totals (id INTEGER PRIMARY KEY, problems INTEGER NOT NULL, solved INTEGER NOT NULL,
    refunded INTEGER NOT NULL, skills INTEGER NOT NULL, validated INTEGER NOT NULL, proofs INTEGER NOT NULL,
    bounties INTEGER NOT NULL) STRICT;
  CREATE TABLE models (name TEXT PRIMARY KEY, owner TEXT NOT NULL, latest TEXT NOT NULL) STRICT, WITHOUT ROWID;
  CREATE TABLE model_versions (id TEXT NOT NULL UNIQUE, idx INTEGER PRIMARY KEY, time INTEGER NOT NULL,
    name TEXT NOT NULL, author TEXT NOT NULL, status TEXT NOT NULL, model TEXT NOT NULL) STRICT;
  CREATE INDEX model_versions_by_name ON model_versions (name, idx);
  CREATE TABLE model_tags (name TEXT, version TEXT, id TEXT NOT NULL,
    PRIMARY KEY (name, version)) STRICT, WITHOUT ROWID;
`;

export const GRAPH_TABLES = [
  problems,
  skills,
  fixes,
  proposals,
  tasks,
  assignments,
  rewards,
  deeds,
  edges,
  graphTotals,
  models,
  modelVersions,
  modelTags,
];
