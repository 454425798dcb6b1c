// The original node's routes for reading accounts, capabilities and records, in its own shapes.
import * as v from "valibot";
import { accountQuery } from "../../ledger/queries/accounts.js";
import { capabilitiesQuery, capabilityQuery, matchesQuery } from "../../ledger/queries/capabilities.js";
import { recordQuery, recordsQuery } from "../../ledger/queries/records.js";
import { accountNumberOf, AddressSchema } from "../../protocol/address.js";
import { CountSchema } from "../../protocol/amount.js";
import {
  type Descriptor,
  DescriptorSchema,
  KINDS,
  RESOURCE_TYPES,
  unknownCapability,
} from "../../protocol/descriptor.js";
import { parseTxHash, TxHashSchema } from "../../protocol/hash.js";
import { textSchema } from "../../protocol/payload.js";
import { type ContextRecord, INTERACTIONS, RecordSchema, unknownRecord } from "../../protocol/record.js";
import { badRequest } from "../http/input.js";
import type { Call } from "../http/route.js";
import { type NodeHost, route } from "./host.js";
import { paged, PageSizeSchema } from "./paging.js";

const IdSchema = textSchema(1024);

const CapabilityFilterSchema = v.object({
  type: v.optional(v.picklist(KINDS)),
  resourceType: v.optional(v.picklist(RESOURCE_TYPES)),
  owner: v.optional(AddressSchema),
  after: v.optional(IdSchema),
  limit: PageSizeSchema,
});

const RecordFilterSchema = v.object({
  capabilityId: v.optional(IdSchema),
  interactionType: v.optional(v.picklist(INTERACTIONS)),
  initiator: v.optional(AddressSchema),
  before: v.optional(TxHashSchema),
  limit: PageSizeSchema,
});

async function descriptors(
  { ledger }: NodeHost,
  call: Call<v.InferOutput<typeof CapabilityFilterSchema>>,
): Promise<Descriptor[]> {
  const found = (await ledger.read(capabilitiesQuery, call.input)).map(({ descriptor }) => descriptor);
  return paged(call, found, ({ id }) => ({ after: id }));
}

async function descriptorOf({ ledger }: NodeHost, id: string): Promise<Descriptor> {
  const found = await ledger.read(capabilityQuery, { id });
  if (found) return found.descriptor;
  throw unknownCapability(id);
}

async function records(
  { ledger }: NodeHost,
  call: Call<v.InferOutput<typeof RecordFilterSchema>>,
): Promise<ContextRecord[]> {
  const { capabilityId: capability, interactionType: type, ...rest } = call.input;
  return paged(call, await ledger.read(recordsQuery, { capability, type, ...rest }), ({ id }) => ({ before: id }));
}

const reading = { method: "GET", scope: "read" } as const;

export const REGISTRY_ROUTES = [
  route({
    ...reading,
    path: "/accounts/balance",
    summary: "An account's balance, in base units",
    input: accountQuery.params,
    result: v.object({ address: AddressSchema, balance: CountSchema }),
    handle: async ({ ledger }, { input }) => ({ ...input, balance: (await ledger.read(accountQuery, input)).balance }),
  }),
  route({
    ...reading,
    path: "/accounts/info",
    summary: "What an account's next transaction must be signed with",
    input: accountQuery.params,
    result: v.object({
      address: AddressSchema,
      chain_id: v.string(),
      account_number: CountSchema,
      sequence: CountSchema,
      pending: CountSchema,
      next_sequence: CountSchema,
    }),
    async handle({ ledger }, { input }) {
      const { address, sequence } = await ledger.read(accountQuery, input);
      const signing = { chain_id: ledger.genesis.chainId, account_number: accountNumberOf(address) };
      // A transaction is acknowledged only once it is in a block, so none is ever pending.
      return { address, ...signing, sequence, pending: 0, next_sequence: sequence };
    },
  }),
  route({
    ...reading,
    path: "/mcp/capabilities",
    summary: "Descriptors, in the order of their ids",
    input: CapabilityFilterSchema,
    result: v.array(DescriptorSchema),
    handle: descriptors,
  }),
  route({
    ...reading,
    path: "/mcp/capability/list",
    summary: "Descriptors, in an object",
    input: CapabilityFilterSchema,
    result: v.object({ capabilities: v.array(DescriptorSchema) }),
    handle: async (host, call) => ({ capabilities: await descriptors(host, call) }),
  }),
  route({
    ...reading,
    path: "/mcp/capability/get",
    summary: "One descriptor, by its id or its URI",
    input: v.object({ id: v.optional(IdSchema), uri: v.optional(IdSchema) }),
    result: v.object({ status: v.literal("success"), capability: DescriptorSchema }),
    async handle(host, { input: { id, uri } }) {
      const [match] = uri === undefined ? [] : await host.ledger.read(matchesQuery, { reference: uri });
      const wanted = id ?? match ?? uri;
      if (wanted === undefined) throw badRequest('"id" or "uri" is missing');
      return { status: "success", capability: await descriptorOf(host, wanted) };
    },
  }),
  route({
    ...reading,
    path: "/mcp/capability/:id",
    summary: "One descriptor, at its latest version",
    input: v.object({ id: IdSchema }),
    result: DescriptorSchema,
    handle: (host, { input }) => descriptorOf(host, input.id),
  }),
  route({
    ...reading,
    path: "/mcp/capability/:id/invocations",
    summary: "The calls of a capability, newest first",
    input: v.object({ id: IdSchema, before: v.optional(TxHashSchema), limit: PageSizeSchema }),
    result: v.array(RecordSchema),
    async handle(host, call) {
      const { id } = await descriptorOf(host, call.input.id);
      const page = await records(host, { ...call, input: { ...call.input, capabilityId: id } });
      return page.filter(({ interactionType }) => !interactionType.startsWith("CAPABILITY_"));
    },
  }),
  route({
    ...reading,
    path: "/mcp/contexts",
    summary: "Records, newest first",
    input: RecordFilterSchema,
    result: v.array(RecordSchema),
    handle: records,
  }),
  route({
    ...reading,
    path: "/mcp/context/:id",
    summary: "One record",
    input: v.object({ id: v.string() }),
    result: RecordSchema,
    async handle({ ledger }, { input }) {
      const id = parseTxHash(input.id);
      const record = await ledger.read(recordQuery, { id });
      if (record) return record;
      throw unknownRecord(id);
    },
  }),
];
