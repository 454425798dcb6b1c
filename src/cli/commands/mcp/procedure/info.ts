import { describeProcedure } from "../../../../sdk/procedures/describe.js";
import { command } from "../../../command.js";
import { CAPABILITY, capabilityFields, ID_OPTION, namedCapability } from "../capability-views.js";

export default command({
  args: { procedure: { ...CAPABILITY, optional: true } },
  options: { id: ID_OPTION },
  examples: ["knirv mcp procedure info brief"],
  run: ({ ctx, args, options }) => describeProcedure(ctx, namedCapability(options.id, args.procedure)),
  view: (procedure) => [
    {
      kind: "card",
      title: `${procedure.name} ${procedure.version}`,
      fields: [
        ...capabilityFields(procedure),
        ["Costs at most", `${procedure.maxCost} NRN, of which ${procedure.maxFees} NRN is fees`],
      ],
    },
    {
      kind: "table",
      columns: [
        "Step",
        "Calls",
        { title: "Price", align: "right" },
        "Then",
        "On failure",
        { title: "If", shrink: true },
      ],
      rows: procedure.steps.map(({ name, capability, version, price, onSuccess, onFailure, condition }) => [
        name,
        `${capability}@${version}`,
        price,
        onSuccess,
        onFailure,
        condition,
      ]),
      empty: "It has no steps.",
    },
  ],
});
