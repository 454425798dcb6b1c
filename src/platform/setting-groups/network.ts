import * as v from "valibot";
import { type Setting, wholeNumber } from "./setting.js";

export const NETWORK_SETTINGS = {
  "network.profile": { help: "The network that commands use", schema: v.string(), fallback: "local" },
  "network.timeout": { help: "Seconds to wait for a node's answer", schema: wholeNumber(1, 600), fallback: 10 },
  "network.retries": { help: "Times that a failed request is tried again", schema: wholeNumber(0, 20), fallback: 3 },
  "network.failures": {
    help: "Failures in a row that open an endpoint's breaker",
    schema: wholeNumber(1, 1000),
    fallback: 5,
  },
  "network.cooldown": { help: "Seconds that a breaker stays open", schema: wholeNumber(1, 3600), fallback: 15 },
  "node.maxPackage": {
    help: "The largest upload that a node stores, in MiB",
    schema: wholeNumber(0, 65_536),
    fallback: 256,
  },
  "node.maxStorage": {
    help: "The most that a node stores of uploads, in MiB",
    schema: wholeNumber(0, 2 ** 30),
    fallback: 10_240,
  },
} as const satisfies Record<string, Setting>;
