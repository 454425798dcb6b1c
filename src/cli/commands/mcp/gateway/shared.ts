import type { Option } from "../../../command.js";

export const OFFER_OPTIONS = {
  allow: {
    help: "Offer only the capabilities whose ids fit this glob",
    value: "glob",
    multiple: true,
    complete: "capability",
  },
  server: { help: "Put this configured server behind the gateway", value: "name", multiple: true, complete: "server" },
  search: { help: "Offer only search, describe and invoke, for a large registry" },
  maxPrice: { help: "Refuse a call that can cost more", value: "NRN" },
} as const satisfies Record<string, Option>;
