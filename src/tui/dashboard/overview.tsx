import { Box, Text } from "ink";
import type { ReactNode } from "react";
import { formatAmount, NRN } from "../../protocol/amount.js";
import type { Status } from "../session/status.js";
import type { Size } from "../terminal/painter.js";
import { clip, count } from "../text.js";
import { useTheme } from "../theme.js";
import { meter } from "../views/meter.js";
import { Chart } from "./chart.js";
import { Grid, type GridColumn } from "./grid.js";
import type { Desk, Page } from "./page.js";
import { Empty, Section } from "./parts.js";
import { readUsage, type Tally, type Usage } from "./usage.js";

const HOUR_MS = 3_600_000;
const SPANS = [
  { name: "24 hours", ms: 24 * HOUR_MS, bar: "24 minutes" },
  { name: "7 days", ms: 7 * 24 * HOUR_MS, bar: "2.8 hours" },
  { name: "30 days", ms: 30 * 24 * HOUR_MS, bar: "12 hours" },
  { name: "60 minutes", ms: HOUR_MS, bar: "minute" },
] as const;
type Span = (typeof SPANS)[number];

const TILE_ROWS = 4;
const WIDE = 140;
const TALL = 30;

function Tiles({ status, total, span, width }: { status: Status; total: Tally; span: Span; width: number }): ReactNode {
  const theme = useTheme();
  const tiles = [
    [`Balance${status.signer ? ` of ${status.signer.name}` : ""}`, status.balance ? `${status.balance} NRN` : "none"],
    [
      `Calls in ${span.name}`,
      total.calls.toLocaleString("en-US") + (total.failed > 0 ? ` (${total.failed} failed)` : ""),
    ],
    [`Spent in ${span.name}`, `${formatAmount(total.spent)} NRN`],
  ] as const;
  const inner = Math.floor((width - 2) / tiles.length) - 4;
  return (
    <Box columnGap={1} flexShrink={0}>
      {tiles.map(([label, value]) => (
        <Box
          key={label}
          flexDirection="column"
          width={inner + 4}
          borderStyle="round"
          borderColor={theme.border}
          paddingX={1}
        >
          <Text>{theme.muted(clip(label, inner))}</Text>
          <Text>{theme.strong(clip(value, inner))}</Text>
        </Box>
      ))}
    </Box>
  );
}

function Charts({ periods, span, size }: { periods: Tally[]; span: Span; size: Size }): ReactNode {
  const beside = size.columns >= WIDE;
  const columns = beside ? Math.floor((size.columns - 4) / 2) : size.columns;
  const rows = (beside ? size.rows : Math.floor(size.rows / 2)) - 2;
  const charts = [
    ["Calls", "accent", periods.map(({ calls }) => calls)],
    ["NRN spent", "good", periods.map(({ spent }) => Number(spent) / Number(NRN))],
  ] as const;
  return (
    <Box flexDirection={beside ? "row" : "column"} columnGap={4} flexShrink={0}>
      {charts.map(([title, tone, values]) => (
        <Box key={title} flexDirection="column" width={columns} marginTop={1}>
          <Section title={title} aside={`per ${span.bar}`} width={columns} />
          <Chart values={values} from={`${span.name} ago`} tone={tone} size={{ columns, rows }} />
        </Box>
      ))}
    </Box>
  );
}

function MostCalled({ usage: { capabilities, total }, size }: { usage: Usage; size: Size }): ReactNode {
  const columns: GridColumn<Usage["capabilities"][number]>[] = [
    { title: "Capability", width: 24, grow: 1, text: ([id]) => id },
    { title: "Calls", width: 8, align: "right", text: ([, { calls }]) => String(calls) },
    { title: "Failed", width: 6, align: "right", text: ([, { failed }]) => String(failed) },
    { title: "NRN", width: 12, align: "right", text: ([, { spent }]) => formatAmount(spent) },
    {
      title: "Share of calls",
      width: 16,
      grow: 1,
      draw: ([, { calls }], ...how) => meter(calls / total.calls, ...how),
    },
  ];
  return (
    <Box flexDirection="column" marginTop={1}>
      <Section title="Most called" aside={`${count(total.calls, "call")} in all`} width={size.columns} />
      <Grid columns={columns} rows={capabilities} size={{ ...size, rows: size.rows - 2 }} />
    </Box>
  );
}

function Activity({ usage, span, status, size }: { usage: Usage; span: Span; status: Status; size: Size }): ReactNode {
  if (!status.signer)
    return <Empty title="No wallet yet" advice="Be guided to a first paid call:" commands={["knirv shell"]} />;
  if (usage.total.calls === 0) {
    const advice = "Press 2 to find a capability and call it, or t for another span.";
    return <Empty title={`No calls in the last ${span.name}`} advice={advice} />;
  }
  const chartRows = size.rows >= TALL ? Math.ceil(size.rows * (size.columns >= WIDE ? 0.5 : 0.65)) : size.rows;
  return (
    <>
      <Charts periods={usage.periods} span={span} size={{ ...size, rows: chartRows }} />
      {chartRows < size.rows && <MostCalled usage={usage} size={{ ...size, rows: size.rows - chartRows }} />}
    </>
  );
}

export function overviewPage({ ctx, status }: Desk): Page {
  let wanted: Span = SPANS[0];
  let shown: { span: Span; usage: Usage } | undefined;

  async function refresh(): Promise<void> {
    const span = wanted;
    const usage = await readUsage(ctx, span.ms);
    if (span === wanted) shown = { span, usage };
  }

  return {
    refresh,
    hints: () => [["t", "time span"]],
    async onKey({ name }) {
      if (name !== "t") return;
      wanted = SPANS[SPANS.indexOf(wanted) + 1] ?? SPANS[0];
      await refresh();
    },
    view: (size) =>
      shown && (
        <>
          <Tiles status={status()} total={shown.usage.total} span={shown.span} width={size.columns} />
          <Activity {...shown} status={status()} size={{ ...size, rows: size.rows - TILE_ROWS }} />
        </>
      ),
  };
}
