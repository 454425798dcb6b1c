import * as v from "valibot";
import type { Sender } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import { denied } from "../../platform/errors.js";
import { isObject, type Json } from "../../platform/json.js";
import { AddressSchema } from "../../protocol/address.js";
import { AmountSchema, CountSchema, formatAmount } from "../../protocol/amount.js";
import { CAPABILITY_TYPES, LabelSchema, VersionSchema } from "../../protocol/descriptor.js";
import { type TxHash, TxHashSchema } from "../../protocol/hash.js";
import { omittable, textSchema } from "../../protocol/payload.js";
import { CALL_INTERACTIONS } from "../../protocol/record.js";
import { recordInteraction } from "../../sdk/audit/record.js";
import { publishDescriptor } from "../../sdk/capabilities/publish.js";
import { ledgerOf } from "../../sdk/ledger.js";
import { transfer } from "../../sdk/nrn/transfer.js";
import { describeRoutes } from "../http/openapi.js";
import { type Route, routesOf } from "../http/route.js";

export const SIGN = "sign";

export interface WalletHost {
  ctx: Context;
  sender: Sender;
}

const route = routesOf<WalletHost>();

const KEY_FIELD = /private_?key|mnemonic|secret_?key/i;

const commonFields = {
  /** Whom the caller believes it is signing as. */
  from_address: omittable(AddressSchema),
  /** Base units. The chain's own if it is absent or 0. */
  fee: v.nullish(AmountSchema, 0),
};

/** A body with `fields`. The original's server takes a key beside them, and that must not be ignored in silence. */
function bodyOf<const Fields extends v.ObjectEntries>(
  fields: Fields,
): v.GenericSchema<unknown, v.InferOutput<v.ObjectSchema<Fields & typeof commonFields, undefined>>> {
  const hasKey = (body: unknown): boolean =>
    isObject(body) &&
    Object.entries(body).some(([name, value]) => KEY_FIELD.test(name) && value !== "" && value !== null);
  const schema: v.GenericSchema = v.looseObject({ ...fields, ...commonFields });
  const problem = "holds a private key, and this server signs only with its own wallet";
  return v.pipe(
    schema,
    v.check((body) => !hasKey(body), problem),
  ) as never;
}

/** Checks the common fields, has `submit` sign and send, and answers as the original does. */
async function signed(
  { ctx, sender: { signer, issuer } }: WalletHost,
  { from_address: from, fee: offered }: { from_address?: string | undefined; fee: bigint },
  submit: (fee: bigint) => Promise<{ txHash: TxHash }>,
): Promise<object> {
  if (from !== undefined && from !== signer.address && from !== issuer) {
    throw denied("wrong_wallet", `This server signs as ${signer.address}, not ${from}.`, "Leave out from_address.");
  }
  const fee = offered || (await ledgerOf(ctx)).genesis.fee;
  return { transaction_id: (await submit(fee)).txHash, status: "success", fee_paid: fee };
}

const signing = {
  method: "POST",
  scope: SIGN,
  status: 201,
  submits: true,
  result: v.object({ transaction_id: TxHashSchema, status: v.literal("success"), fee_paid: CountSchema }),
} as const;

export const WALLET_ROUTES: readonly Route<WalletHost>[] = [
  route({
    ...signing,
    path: "/transactions",
    summary: "Transfers base units",
    input: bodyOf({ to_address: AddressSchema, value: AmountSchema }),
    handle: (host, { input }) =>
      signed(host, input, (fee) =>
        transfer(host.ctx, { to: input.to_address, amount: formatAmount(input.value), fee }),
      ),
  }),
  route({
    ...signing,
    path: "/wallet/mcp/create_register_capability",
    summary: "Registers a capability that this wallet owns",
    input: bodyOf({
      capability_type: v.pipe(v.string(), v.toUpperCase(), v.picklist(CAPABILITY_TYPES)),
      descriptor: v.looseObject({
        name: LabelSchema,
        version: VersionSchema,
        id: omittable(LabelSchema),
        owner: omittable(AddressSchema),
        gasFeeNRN: omittable(AmountSchema),
      }),
    }),
    handle: (host, { input }) =>
      signed(host, input, (fee) =>
        publishDescriptor(host.ctx, { ...input.descriptor, capabilityType: input.capability_type }, { fee }),
      ),
  }),
  route({
    ...signing,
    path: "/wallet/mcp/create_invoke_capability",
    summary: "Pays for and records a call that the caller makes itself. Nothing is run",
    input: bodyOf({
      capability_id: textSchema(1024),
      interaction_type: omittable(v.picklist(CALL_INTERACTIONS)),
      input_data: v.nullish(v.unknown(), {}),
      output_data: v.optional(v.unknown()),
      max_price: omittable(AmountSchema),
    }),
    handle: (host, { input }) =>
      signed(host, input, async (fee) => {
        const { recordId } = await recordInteraction(host.ctx, {
          name: input.capability_id,
          registered: true,
          type: input.interaction_type,
          input: input.input_data as Json,
          output: input.output_data as Json | undefined,
          maxPrice: input.max_price === undefined ? undefined : formatAmount(input.max_price),
          fee,
        });
        return { txHash: recordId };
      }),
  }),
  route({
    method: "GET",
    path: "/wallet/info",
    summary: "Who signs here, and who pays",
    scope: SIGN,
    result: v.object({ address: AddressSchema, payer: AddressSchema }),
    handle: ({ sender: { signer, issuer } }) => ({ address: signer.address, payer: issuer ?? signer.address }),
  }),
  route({
    method: "GET",
    path: "/health",
    summary: "Answers while the process runs",
    scope: undefined,
    handle: () => ({ status: "ok" }),
  }),
  route({
    method: "GET",
    path: "/openapi.json",
    summary: "This API, as OpenAPI 3.1",
    scope: SIGN,
    handle: () => describeRoutes("knirv wallet server", WALLET_ROUTES),
  }),
];
