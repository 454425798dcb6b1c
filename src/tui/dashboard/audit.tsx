import { recordFields } from "../../cli/commands/audit/shared.js";
import type { RecordFilter } from "../../ledger/queries/records.js";
import type { ShownRecord } from "../../protocol/record.js";
import { createReceipt } from "../../sdk/audit/receipt.js";
import { resolveFilter } from "../../sdk/audit/records.js";
import { checkReceipt } from "../../sdk/audit/verify.js";
import { ledgerOf } from "../../sdk/ledger.js";
import { abbreviate, clamp } from "../text.js";
import { FILTER_EXAMPLE, parseFilter } from "./audit-filter.js";
import { type GridColumn, stepOf } from "./grid.js";
import type { Desk, Details, Page } from "./page.js";
import { Browser, clockOf, Empty, pageLength } from "./parts.js";
import { nearsEdge, NO_RECORDS, type Place, placeOf, readWindow } from "./record-window.js";
import { NO_SEARCH, pressInSearch, SearchBox, TYPING_HINTS } from "./search-box.js";

function detailsOf(record: ShownRecord): Details {
  return { title: record.capabilityID, fields: recordFields(record) };
}

/** A publication succeeds too, but it should not be taken for a call. */
function outcomeOf({ interactionType, status }: ShownRecord): string {
  if (interactionType === "CAPABILITY_REGISTRATION") return "published";
  return interactionType === "CAPABILITY_UPDATE" ? "updated" : status;
}

export function auditPage({ ctx, stage, nameOf, inspect }: Desk): Page {
  let search = NO_SEARCH;
  let filter: RecordFilter = {};
  let window = NO_RECORDS;

  const columns: GridColumn<ShownRecord>[] = [
    { title: "Time", width: 14, text: ({ timestamp }) => clockOf(timestamp * 1000) },
    { title: "Capability", width: 20, grow: 1, text: ({ capabilityID }) => capabilityID },
    { title: "Status", width: 10, text: outcomeOf },
    { title: "NRN", width: 8, align: "right", text: ({ gasFeeNRN }) => gasFeeNRN },
    { title: "By", width: 15, text: ({ initiator }) => nameOf(initiator) },
    { title: "Record", width: 15, optional: true, text: ({ id }) => abbreviate(id) },
    { title: "Type", width: 26, optional: true, text: ({ interactionType }) => interactionType.toLowerCase() },
  ];

  /** A read that the user has moved on from meanwhile is dropped, unless it is their own move. */
  async function load(place?: Place): Promise<void> {
    const before = window;
    const next = await readWindow(await ledgerOf(ctx), filter, place ?? placeOf(window));
    if (place !== undefined || window === before) window = next;
  }

  async function verify({ id }: ShownRecord): Promise<void> {
    const key = (await ledgerOf(ctx)).genesis.verifierKey;
    const { record } = checkReceipt(await createReceipt(ctx, id), { key });
    const proof = "The signatures hold, and the record is in the log that this key signed.";
    inspect({ title: "✓ The record is valid", fields: [["Proof", proof], ["Key", key], ...recordFields(record)] });
  }

  return {
    refresh: () => load(),
    capturing: (key) => pressInSearch(search, key) !== undefined,
    hints: () =>
      search.typing
        ? TYPING_HINTS
        : [
            ["↑↓", "move"],
            ["/", "filter"],
            ["Enter", "details"],
            ["v", "verify"],
            ["Home End", "newest, oldest"],
          ],
    async onKey(key) {
      const searched = pressInSearch(search, key);
      const row = window.rows[window.selected];
      if (searched) {
        // A filter that is wrong stays open to be mended.
        if (!searched.typing) filter = await resolveFilter(ctx, parseFilter(searched.line.text));
        search = searched;
        return search.typing ? undefined : load("newest");
      }
      if (row && key.name === "enter") return inspect(detailsOf(row));
      if (row && key.name === "v") return verify(row);
      const step = stepOf(key, pageLength(stage.size()));
      if (!Number.isFinite(step)) return load(step > 0 ? "oldest" : "newest");
      window = { ...window, selected: clamp(window.selected + step, 0, window.rows.length - 1) };
      if (nearsEdge(window)) await load(placeOf(window));
    },
    view(size) {
      const { rows, selected } = window;
      const { good, muted } = stage.theme;
      const aside = placeOf(window) === "newest" ? good("● live") : muted("held · Home follows");
      const empty = Object.values(filter).some((value) => value !== undefined) ? (
        <Empty title="No record matches" advice="Press / to change the filter, or Esc to drop it." />
      ) : (
        <Empty title="No records yet" advice="Each call appears here as it happens. Press 2 to make one." />
      );
      return (
        <>
          <SearchBox search={search} placeholder={FILTER_EXAMPLE} aside={aside} width={size.columns} />
          {rows.length === 0 ? (
            empty
          ) : (
            <Browser {...{ columns, rows, selected, detailsOf }} size={{ ...size, rows: size.rows - 1 }} />
          )}
        </>
      );
    },
  };
}
