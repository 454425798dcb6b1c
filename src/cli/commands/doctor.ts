import { type Diagnosis, diagnose } from "../../sdk/doctor/doctor.js";
import { command } from "../command.js";
import { safeLine } from "../output/safe-text.js";

function report({ findings }: Diagnosis): string {
  const lines = findings.flatMap(({ status, check, message, fix }) => [
    `${status.padEnd(9)}${check.padEnd(10)}${safeLine(message)}`,
    ...(fix === undefined ? [] : [`${"".padEnd(19)}${safeLine(fix)}`]),
  ]);
  return lines.join("\n");
}

function summary({ findings }: Diagnosis): string {
  const count = (wanted: string): string => {
    const found = findings.filter(({ status }) => status === wanted).length;
    return `${found || "no"} ${wanted}${found === 1 ? "" : "s"}`;
  };
  return `Found ${count("problem")} and ${count("warning")}.`;
}

export default command({
  details:
    "It checks the home, settings, wallets, local ledger, open calls, keychain, sandboxes and MCP servers, and changes " +
    "nothing. Given a password, it tries it on every wallet. It exits with 1 for a problem, and not for a warning.",
  options: { skipServers: { help: "Check the MCP servers' definitions without starting or reaching them" } },
  examples: ["knirv doctor", "knirv doctor --skip-servers --json"],
  run: ({ ctx, options }) => diagnose(ctx, options),
  view: (diagnosis) => [
    { kind: "text", text: report(diagnosis) },
    { kind: "note", text: summary(diagnosis) },
  ],
  failed: ({ healthy }) => !healthy,
});
