import { SORTS } from "../../../ledger/queries/search.js";
import { DEFAULT_RESULTS, searchCapabilities } from "../../../sdk/capabilities/search.js";
import { command } from "../../command.js";
import { limitOption, parseCount } from "../../options.js";
import { capabilityTable, LISTING_OPTIONS } from "./capability-views.js";

export default command({
  details:
    "Each word must start a word of the name, description, tags or schema fields, whatever its case and accents. Relevance puts matches in the name first, and then the most used.",
  args: { words: { help: "What to look for", optional: true, variadic: true } },
  options: {
    ...LISTING_OPTIONS,
    field: {
      help: "Only those with this input or output field",
      value: "name",
      multiple: true,
      aliases: ["schemaField"],
    },
    minPrice: { help: "Only those that cost at least this", value: "NRN" },
    maxPrice: { help: "Only those that cost at most this", value: "NRN" },
    minUses: { help: "Only those with at least this many successful calls", value: "n", parse: parseCount },
    sort: { help: "The order (default: relevance)", value: "order", choices: SORTS },
    limit: limitOption(DEFAULT_RESULTS),
  },
  examples: ["knirv mcp search count words", "knirv mcp search --field text --max-price 1 --sort price"],
  async run({ ctx, args, options }) {
    const limit = options.limit ?? DEFAULT_RESULTS;
    const request = { ...options, text: args.words.join(" "), fields: options.field };
    const found = await searchCapabilities(ctx, { ...request, limit: limit + 1 });
    if (found.length > limit) ctx.ui.notice(`There are more. See them with: --after ${found[limit - 1]?.id}`);
    return found.slice(0, limit);
  },
  view: (found, call) => capabilityTable(found, call, "Nothing matches. Try fewer words, or see all: knirv mcp list"),
});
