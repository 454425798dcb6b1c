import { describeFields } from "../../cli/output/fields.js";
import { type CapabilityInfo, type CapabilitySummary, describeCapability } from "../../sdk/capabilities/list.js";
import { searchCapabilities } from "../../sdk/capabilities/search.js";
import { clamp } from "../text.js";
import { type GridColumn, reselect, stepOf } from "./grid.js";
import type { Desk, Details, Page } from "./page.js";
import { Browser, Empty, pageLength } from "./parts.js";
import { NO_SEARCH, pressInSearch, SearchBox, TYPING_HINTS } from "./search-box.js";

/** More are read whenever the selection nears the end of those in hand, up to `MAX_RESULTS`. */
const RESULTS_AT_A_TIME = 100;
const MAX_RESULTS = 2000;

function summaryOf({ name, version, description, id, uri, type, owner, price, uses }: CapabilitySummary): Details {
  return {
    title: `${name} ${version}`,
    fields: [
      ["Description", description.slice(0, 600)],
      ["Id", id],
      ["URI", uri],
      ["Type", type],
      ["Owner", owner],
      ["Price", `${price} NRN`],
      ["Uses", uses],
    ],
  };
}

function detailsOf(capability: CapabilityInfo): Details {
  const { title, fields } = summaryOf(capability);
  return {
    title,
    fields: [
      ["Description", capability.description],
      ...fields.slice(1),
      ["Input", describeFields(capability.inputSchema)],
      ["Output", describeFields(capability.outputSchema)],
      ["Content", capability.contentHash],
      ["Published", capability.publishedAt],
      ["Versions", capability.versions.map(({ version }) => version).join(", ")],
    ],
  };
}

export function registryPage({ ctx, stage, nameOf, inspect, run }: Desk): Page {
  let search = NO_SEARCH;
  let rows: CapabilitySummary[] = [];
  let [selected, limit] = [0, RESULTS_AT_A_TIME];

  const columns: GridColumn<CapabilitySummary>[] = [
    { title: "Name", width: 18, grow: 1, text: ({ name }) => name },
    { title: "NRN", width: 8, align: "right", text: ({ price }) => (price === "0" ? "free" : price) },
    { title: "Uses", width: 6, align: "right", text: ({ uses }) => String(uses) },
    { title: "Owner", width: 15, text: ({ owner }) => nameOf(owner) },
    { title: "Version", width: 9, optional: true, text: ({ version }) => version },
    { title: "Type", width: 9, optional: true, text: ({ type, resourceType }) => (resourceType ?? type).toLowerCase() },
    { title: "Description", width: 22, grow: 4, text: ({ description }) => description },
  ];

  async function refresh(): Promise<void> {
    const { text } = search.line;
    const found = await searchCapabilities(ctx, { text, limit });
    if (text === search.line.text) [rows, selected] = [found, reselect(rows[selected], found, ({ id }) => id)];
  }

  return {
    refresh,
    capturing: (key) => pressInSearch(search, key) !== undefined,
    hints: () =>
      search.typing
        ? TYPING_HINTS
        : [
            ["↑↓", "move"],
            ["/", "search"],
            ["Enter", "inspect"],
            ["i", "invoke"],
          ],
    async onKey(key) {
      const [before, searched] = [search, pressInSearch(search, key)];
      const row = rows[selected];
      if (searched) {
        search = searched;
        if (search.line.text === before.line.text) return;
        [selected, limit] = [-1, RESULTS_AT_A_TIME];
        return refresh();
      }
      if (row && key.name === "i") return run(["mcp", "invoke", `${row.id}@${row.version}`], { alwaysForm: true });
      if (row && key.name === "enter") return inspect(detailsOf(await describeCapability(ctx, row.id)));
      selected = clamp(selected + stepOf(key, pageLength(stage.size())), 0, rows.length - 1);
      if (rows.length < limit || limit >= MAX_RESULTS || selected < limit - RESULTS_AT_A_TIME / 2) return;
      limit += RESULTS_AT_A_TIME;
      await refresh();
    },
    view(size) {
      const place =
        rows.length === 0 ? "" : `${Math.max(selected, 0) + 1} of ${rows.length}${rows.length >= limit ? "+" : ""}`;
      const empty =
        search.line.text === "" ? (
          <Empty
            title="Nothing is published yet"
            advice="Publish a plugin, or the tools of an MCP server:"
            commands={["knirv mcp register <folder> --price 0.5", "knirv mcp server register <server>"]}
          />
        ) : (
          <Empty title="Nothing matches" advice="Try fewer words, or press Esc to see everything." />
        );
      return (
        <>
          <SearchBox search={search} placeholder="search" aside={stage.theme.muted(place)} width={size.columns} />
          {rows.length === 0 ? (
            empty
          ) : (
            <Browser {...{ columns, rows, selected }} detailsOf={summaryOf} size={{ ...size, rows: size.rows - 1 }} />
          )}
        </>
      );
    },
  };
}
