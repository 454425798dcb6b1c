import { certificateCard } from "../../cli/commands/udc/shared.js";
import type { AgentInfo } from "../../sdk/agents/describe.js";
import { listAgents } from "../../sdk/agents/list.js";
import { clamp } from "../text.js";
import type { Theme } from "../theme.js";
import { meter } from "../views/meter.js";
import { type GridColumn, reselect, stepOf } from "./grid.js";
import type { Desk, Details, Page } from "./page.js";
import { Browser, Empty, pageLength } from "./parts.js";

const UNITS = [
  ["d", 86_400_000],
  ["h", 3_600_000],
  ["m", 60_000],
] as const;

function timeLeft(milliseconds: number): string {
  const [unit, size] = UNITS.find(([, one]) => milliseconds >= 2 * one) ?? ["s", 1000];
  return `in ${Math.max(0, Math.round(milliseconds / size))}${unit}`;
}

function budgetBar({ spent, budget, status }: AgentInfo, width: number, theme: Theme): string {
  const share = Number(budget) > 0 ? Number(spent) / Number(budget) : 0;
  const tone = status !== "active" ? "muted" : share >= 0.9 ? "bad" : share >= 0.7 ? "warn" : "good";
  return `${meter(share, width - 5, theme, tone)} ${`${Math.floor(share * 100)}%`.padStart(4)}`;
}

function detailsOf(agent: AgentInfo): Details {
  const card = certificateCard(agent, agent.agent);
  return { title: agent.agent, fields: card.kind === "card" ? card.fields : [] };
}

export function agentsPage({ ctx, stage, inspect, run }: Desk): Page {
  let rows: AgentInfo[] = [];
  let selected = 0;

  const columns: GridColumn<AgentInfo>[] = [
    { title: "Agent", width: 12, grow: 1, text: ({ agent }) => agent },
    { title: "Status", width: 8, text: ({ status }) => status },
    { title: "Budget used", width: 21, grow: 2, draw: budgetBar },
    { title: "NRN", width: 18, align: "right", text: ({ spent, budget }) => `${spent} of ${budget}` },
    {
      title: "Expires",
      width: 8,
      text: ({ status, expiresAt }) => (status === "active" ? timeLeft(Date.parse(expiresAt) - ctx.now()) : ""),
    },
    { title: "Calls", width: 6, align: "right", optional: true, text: ({ calls }) => String(calls) },
    { title: "Allows", width: 16, grow: 2, optional: true, text: ({ allow }) => allow.join(" ") },
  ];

  function revoke({ agent, certificate }: AgentInfo): void {
    const isOnlyOne = rows.filter((row) => row.agent === agent).length === 1;
    run(["udc", "revoke", isOnlyOne ? agent : certificate], { question: `Revoke the certificate of ${agent}?` });
  }

  return {
    async refresh() {
      const all = await listAgents(ctx);
      const found = all.toSorted((a, b) => Number(b.status === "active") - Number(a.status === "active"));
      [rows, selected] = [found, reselect(rows[selected], found, ({ certificate }) => certificate)];
    },
    hints: () => [
      ["↑↓", "move"],
      ["Enter", "details"],
      ...(rows[selected]?.status === "active" ? [["r", "revoke"] as const] : []),
    ],
    onKey(key) {
      const row = rows[selected];
      if (row && key.name === "enter") inspect(detailsOf(row));
      if (row?.status === "active" && key.name === "r") revoke(row);
      selected = clamp(selected + stepOf(key, pageLength(stage.size())), 0, rows.length - 1);
    },
    view: (size) =>
      rows.length > 0 ? (
        <Browser {...{ columns, rows, selected, detailsOf, size }} />
      ) : (
        <Empty
          title="No agents yet"
          advice="Give one a budget that the ledger enforces:"
          commands={["knirv udc issue bot --allow 'word-*' --budget 5 --expires 1h"]}
        />
      ),
  };
}
