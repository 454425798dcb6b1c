import type { Commands, Group } from "../../command.js";
import { llm } from "../llm/index.js";
import { skill } from "../skill/index.js";
import { validate } from "../validate/index.js";

const graph: Group = {
  summary: "Post problems with bounties, and explore who solved what",
  commands: {
    post: { summary: "Post a problem, with a bounty in escrow", aliases: ["submit"], load: () => import("./post.js") },
    problems: { summary: "List the open problems", aliases: ["list", "ls"], load: () => import("./problems.js") },
    show: { summary: "Show a problem and its test cases", load: () => import("./show.js") },
    refund: { summary: "Return an expired problem's bounty to its poster", load: () => import("./refund.js") },
    skills: { summary: "Find the validated skills for an error", load: () => import("../skill/list.js") },
    neighbours: {
      summary: "Show what a node is linked to, as a tree",
      aliases: ["neighbors", "tree"],
      load: () => import("./neighbours.js"),
    },
    path: { summary: "Show a shortest path between two nodes", load: () => import("./path.js") },
    export: { summary: "Write the graph as DOT or Mermaid", load: () => import("./export.js") },
    reputation: { summary: "Show an account's reputation", load: () => import("./reputation.js") },
    stats: { summary: "Count the problems, skills and proofs", load: () => import("./stats.js") },
  },
  examples: ["knirv graph problems", "knirv graph neighbours alice --depth 2"],
};

export const graphCommands: Commands = { graph, skill, validate, llm };

/** The Go CLI's names, under `mcp`. */
export const nrv: Group = {
  summary: "Problems and skills, by the Go CLI's names",
  hidden: true,
  commands: {
    "submit-error": { summary: "Post a problem", load: () => import("./post.js") },
    "submit-skill": { summary: "Propose a plugin for problems", load: () => import("../skill/propose.js") },
    "query-errors": { summary: "List the open problems", load: () => import("./problems.js") },
    "query-skills": { summary: "List skills", load: () => import("../skill/list.js") },
    stats: { summary: "Count the problems, skills and proofs", load: () => import("./stats.js") },
  },
  examples: ["knirv mcp nrv query-errors"],
};
