import { drawTree } from "../../../sdk/graph/draw.js";
import type { Graph } from "../../../sdk/graph/links.js";
import type { ProblemInfo } from "../../../sdk/graph/problems.js";
import type { Argument, Call } from "../../command.js";
import { addressNamer } from "../../output/names.js";
import { safeLine } from "../../output/safe-text.js";
import type { View } from "../../output/view.js";

export const PROBLEM = { help: "The problem's id or URI" } as const satisfies Argument;

export const NODE = {
  help: "A problem's id, an address or wallet, a skill as name@version, or a capability",
  complete: "capability",
} as const satisfies Argument;

export function problemCard(problem: ProblemInfo, call: Pick<Call, "ctx" | "out">, title?: string): View {
  const nameOf = addressNamer(call);
  return {
    kind: "card",
    ...(title && { title }),
    fields: [
      ["Problem", problem.id],
      ["URI", problem.uri],
      ["Status", problem.status],
      ["Error", `${problem.errorType} (${problem.severity})`],
      ["Domain", problem.domain],
      ["Description", problem.description],
      ["Context", problem.context && JSON.stringify(problem.context)],
      ["Poster", nameOf(problem.poster)],
      ["Bounty", `${problem.bounty} NRN, and ${problem.validatorReward} NRN for each validator needed`],
      ["In escrow", `${problem.escrow} NRN`],
      ["Validators", `${problem.quorum} of ${problem.validators.map(nameOf).join(", ")}`],
      ["Solved by", problem.solvedBy],
      ["Expires", problem.expiresAt],
    ],
  };
}

export function treeView(graph: Graph, call: Pick<Call, "ctx" | "out">): View {
  const nameOf = addressNamer(call);
  const label = (node: string): string =>
    safeLine(node.replace(/(?<=^account:).*/, (address) => nameOf(address) ?? address));
  return { kind: "text", text: drawTree(graph, label) };
}
