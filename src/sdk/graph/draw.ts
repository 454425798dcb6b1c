import type { Graph } from "./links.js";

export const GRAPH_FORMATS = ["dot", "mermaid"] as const;

const SHAPES: Record<string, [dot: string, open: string, close: string]> = {
  problem: ["hexagon", "{{", "}}"],
  skill: ["box", "[", "]"],
  capability: ["component", "[[", "]]"],
  account: ["ellipse", "([", "])"],
};

function shapeOf(node: string): [dot: string, open: string, close: string] {
  return SHAPES[node.slice(0, node.indexOf(":"))] ?? ["box", "[", "]"];
}

/** Ids are strangers' text, so nodes are numbered, and a label keeps as they are only characters that mean nothing in either language. */
function escape(text: string, entity: (code: number) => string): string {
  return text.replace(/[^\p{L}\p{N} _.:@-]/gu, (character) => entity(character.codePointAt(0) ?? 0));
}

/** Graphviz reads `&#92;` as a backslash before it reads escapes, so that one is doubled instead. */
function dotLabel(text: string): string {
  return `"${escape(text, (code) => (code === 92 ? "\\\\" : `&#${code};`))}"`;
}

function mermaidLabel(text: string): string {
  return `"${escape(text, (code) => `#${code};`)}"`;
}

export function drawGraph({ nodes, edges }: Graph, format: (typeof GRAPH_FORMATS)[number]): string {
  const names = new Map(nodes.map((node, index) => [node, `n${index}`]));
  const lines =
    format === "dot"
      ? [
          "digraph knirv {",
          ...nodes.map((node) => `  ${names.get(node)} [label=${dotLabel(node)}, shape=${shapeOf(node)[0]}];`),
          ...edges.map(
            ({ from, relation, to }) => `  ${names.get(from)} -> ${names.get(to)} [label=${dotLabel(relation)}];`,
          ),
          "}",
        ]
      : [
          "flowchart LR",
          ...nodes.map((node) => `  ${names.get(node)}${shapeOf(node)[1]}${mermaidLabel(node)}${shapeOf(node)[2]}`),
          ...edges.map(
            ({ from, relation, to }) => `  ${names.get(from)} -->|${mermaidLabel(relation)}| ${names.get(to)}`,
          ),
        ];
  return `${lines.join("\n")}\n`;
}

/** The graph as a tree from its first node. Each node unfolds once, where it is nearest to the root. */
export function drawTree(
  { nodes: [root = ""], edges }: Graph,
  label: (node: string) => string = (node) => node,
): string {
  const children = new Map<string, { text: string; node: string; unfolds: boolean }[]>([[root, []]]);
  const linksOf = new Map<string, Graph["edges"]>();
  for (const edge of edges)
    for (const end of [edge.from, edge.to]) linksOf.set(end, [...(linksOf.get(end) ?? []), edge]);
  const drawn = new Set<Graph["edges"][number]>();
  for (const [parent, branches] of children) {
    for (const edge of (linksOf.get(parent) ?? []).filter((one) => !drawn.has(one))) {
      const node = edge.from === parent ? edge.to : edge.from;
      const text = `${edge.from === parent ? `${edge.relation} →` : `← ${edge.relation}`} ${label(node)}`;
      branches.push({ text, node, unfolds: !children.has(node) });
      if (!children.has(node)) children.set(node, []);
      drawn.add(edge);
    }
  }
  const below = (parent: string, indent: string): string[] =>
    (children.get(parent) ?? []).flatMap(({ text, node, unfolds }, index, { length }) => {
      const [joint, rail] = index === length - 1 ? ["└─ ", "   "] : ["├─ ", "│  "];
      return [indent + joint + text, ...(unfolds ? below(node, indent + rail) : [])];
    });
  return [label(root), ...below(root, "")].join("\n");
}
