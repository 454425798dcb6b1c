import { send, signIntent } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import { invalid, unverified } from "../../platform/errors.js";
import type { Json } from "../../platform/json.js";
import { parseShape, rejectIn } from "../../platform/shape.js";
import { parseAmount, toWireJson } from "../../protocol/amount.js";
import { hashJson } from "../../protocol/hash.js";
import { encodePayload } from "../../protocol/payload.js";
import {
  escrowOf,
  EXPIRE_PROBLEM,
  type Problem,
  PROBLEM_FORMAT,
  ProblemSchema,
  SUBMIT_PROBLEM,
} from "../../protocol/problem.js";
import type { ShownRecord } from "../../protocol/record.js";
import { createSigner } from "../../protocol/signature.js";
import type { TestCase } from "../../protocol/validation.js";
import { certificateOf } from "../agents/agent.js";
import { getRecord } from "../audit/records.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { panelOf, type PanelRequest } from "../validation/panel.js";
import { resolveAddress } from "../wallet/choose.js";
import { getProblem, type ProblemInfo } from "./problems.js";

const DEFAULT_LIFETIME_MS = 7 * 86_400_000;
/** Each validator's reward is this part of the bounty, unless it is given. */
const VALIDATOR_SHARE = 20n;

export interface ProblemRequest extends PanelRequest {
  /** A failed record, which gives the error type and the context. */
  recordId?: string | undefined;
  /** One test case. With `recordId`, it must be that call's input. */
  input?: Json | undefined;
  expect?: Json | undefined;
  tests?: readonly TestCase[] | undefined;
  errorType?: string | undefined;
  domain?: string | undefined;
  description?: string | undefined;
  severity?: Problem["severity"] | undefined;
  context?: Json | undefined;
  /** NRN. */
  bounty?: string | undefined;
  validatorReward?: string | undefined;
  expiresInMs?: number | undefined;
}

function testsOf({ input, expect: output, tests = [] }: ProblemRequest, record: ShownRecord | undefined): TestCase[] {
  if (input === undefined && (output !== undefined || tests.length === 0)) {
    const hint = "Give --input, with --expect if you know the right output, or give --tests <file>.";
    throw invalid("missing_option", "A problem needs a test case's input.", hint);
  }
  if (record && input !== undefined && hashJson(input) !== record.inputHash) {
    const hint = "Give the call's exact input as JSON. Other cases go in --tests.";
    throw unverified("input_mismatch", `This is not the input of record ${record.id}.`, hint);
  }
  return input === undefined ? [...tests] : [{ input, output }, ...tests];
}

function fromRecord({ id, capabilityID, capabilityVersion, error = "failed", inputHash }: ShownRecord): object {
  const context = { capability: capabilityID, version: capabilityVersion, error, inputHash };
  // Another client may have recorded a whole message as the error.
  const errorType = /^[\w.:-]{1,128}$/.test(error) ? error : "failed";
  return { recordId: id, errorType, description: `${capabilityID} failed: ${error}`, context };
}

/** Posts a problem, with its bounty in escrow. All of it is public for good, its test cases included. */
export async function postProblem(ctx: Context, request: ProblemRequest): Promise<ProblemInfo> {
  const record = request.recordId === undefined ? undefined : await getRecord(ctx, request.recordId);
  if (!record && request.errorType === undefined) {
    throw invalid(
      "missing_option",
      "A problem needs an error type.",
      "Give --error-type, or a failed call with --record.",
    );
  }
  const { agent } = ctx.choices;
  const poster = agent === undefined ? resolveAddress(ctx) : (await certificateOf(ctx, agent)).issuer;
  const bounty = parseAmount(request.bounty ?? "0");
  const { errorType, domain, description, severity, context } = request;
  const draft = {
    format: PROBLEM_FORMAT,
    domain: "general",
    description: "",
    severity: "medium",
    ...(record && fromRecord(record)),
    ...Object.fromEntries(
      Object.entries({ errorType, domain, description, severity, context }).filter(([, given]) => given !== undefined),
    ),
    ...panelOf(ctx, request, testsOf(request, record), poster),
    bounty,
    validatorReward:
      request.validatorReward === undefined ? bounty / VALIDATOR_SHARE : parseAmount(request.validatorReward),
    expiresAt: Math.ceil((ctx.now() + (request.expiresInMs ?? DEFAULT_LIFETIME_MS)) / 1000),
  };
  const problem = parseShape(
    ProblemSchema,
    JSON.parse(toWireJson(draft)),
    rejectIn("The problem", "bad_problem", "Correct that option."),
  );
  const intent = { type: SUBMIT_PROBLEM, value: escrowOf(problem), payload: encodePayload(problem) };
  return getProblem(ctx, (await send(await ledgerOf(ctx), await senderOf(ctx), intent)).txHash);
}

/** Returns an expired problem's escrow to its poster. Anyone may ask, so a throwaway key signs and no password is needed. */
export async function refundProblem(ctx: Context, problemId: string): Promise<ProblemInfo> {
  const { id } = await getProblem(ctx, problemId);
  const ledger = await ledgerOf(ctx);
  const sender = { signer: createSigner(ctx.random(32)), now: ctx.now, random: ctx.random };
  await ledger.submit(
    signIntent(ledger.genesis, sender, { type: EXPIRE_PROBLEM, fee: 0n, payload: encodePayload({ problem: id }) }, 0)
      .raw,
  );
  return getProblem(ctx, id);
}
