import { Box, Text } from "ink";
import type { ReactNode } from "react";
import stringWidth from "string-width";
import type { Status } from "../session/status.js";
import { clip } from "../text.js";
import { type Theme, useTheme } from "../theme.js";

function describe({ network, height, problem, signer, balance }: Status, theme: Theme): string {
  const trouble = problem?.kind === "unreachable" ? "unreachable" : "unusable";
  const health = problem ? theme.bad(trouble) : height === undefined ? theme.muted("connecting") : "ok";
  const light = problem ? theme.bad("○") : height === undefined ? theme.muted("○") : theme.good("●");
  const lock = signer && (signer.state === "locked" ? theme.muted : theme.warn)(signer.state);
  return [
    `${light} ${clip(network.replace(/^https?:\/\//, ""), 22)} ${health}`,
    signer ? `${clip(signer.name, 16)} ${lock}` : theme.warn("no wallet"),
    balance && `${theme.strong(balance)} NRN`,
    height !== undefined && theme.muted(`height ${height}`),
  ]
    .filter(Boolean)
    .join(theme.muted(" · "));
}

/** The network and its health, the wallet and its lock, the balance and the height. A tip shows if there is room. */
export function StatusLine({ status, width, tip = "" }: { status: Status; width: number; tip?: string }): ReactNode {
  const theme = useTheme();
  const text = describe(status, theme);
  const room = width - stringWidth(text) - 3;
  return (
    <Box width={width} justifyContent="space-between">
      <Text wrap="truncate">{text}</Text>
      {stringWidth(tip) <= room && <Text>{theme.muted(tip)}</Text>}
    </Box>
  );
}
