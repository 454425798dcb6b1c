import { fixesQuery, type Skill, skillsQuery } from "../../ledger/queries/problems.js";
import { collect, MAX_PAGE, pages } from "../../ledger/queries/query.js";
import { recordQuery } from "../../ledger/queries/records.js";
import { send } from "../../ledger/send.js";
import type { Context } from "../../platform/context.js";
import { KnirvError } from "../../platform/errors.js";
import { formatTime } from "../../platform/time.js";
import { formatAmount } from "../../protocol/amount.js";
import { capabilityUriOf } from "../../protocol/descriptor.js";
import { isTxHash, parseTxHash, type TxHash } from "../../protocol/hash.js";
import { encodePayload } from "../../protocol/payload.js";
import { PROPOSE_SKILL, SKILL_FORMAT, skillIdOf, unknownSkill } from "../../protocol/problem.js";
import { isProblemUri, pluginOfSkillUri, skillUriOf } from "../../protocol/uri.js";
import { findCapability } from "../capabilities/find.js";
import { ledgerOf } from "../ledger.js";
import { senderOf } from "../sender.js";
import { findValidatable } from "../validation/tasks.js";
import { DEFAULT_ROWS, getProblem } from "./problems.js";

export interface SkillInfo extends Pick<
  Skill,
  "id" | "capability" | "version" | "author" | "licence" | "domains" | "successes" | "failures"
> {
  uri: string;
  status: "proposed" | "validated";
  /** NRN for each successful call. */
  royalty: string;
  packageHash: Skill["package"];
  /** The problem whose bounty it won. */
  solved: TxHash | undefined;
  proposedAt: string;
}

function describeSkill(skill: Skill): SkillInfo {
  const { id, capability, version, author, licence, domains, solved, successes, failures } = skill;
  const terms = { author, licence, royalty: formatAmount(skill.royalty), packageHash: skill.package };
  const status = domains.length > 0 ? "validated" : "proposed";
  const uri = skillUriOf(capabilityUriOf({ id: capability, capabilityType: "RESOURCE" }), version);
  return {
    id,
    uri,
    status,
    capability,
    version,
    ...terms,
    domains,
    solved,
    successes,
    failures,
    proposedAt: formatTime(skill.time),
  };
}

/** A plugin's id, name or URI. Without `@version`, its newest validated skill, or else its newest. */
export async function findSkill(ctx: Context, reference: string): Promise<Skill> {
  const { id: capability, version } = (await findCapability(ctx, pluginOfSkillUri(reference))).descriptor;
  const isPinned = reference.endsWith(`@${version}`) || /[?&]version=(?!latest)/i.test(reference);
  const selection = isPinned ? { id: skillIdOf({ capability, version }) } : { capability };
  const found = await (await ledgerOf(ctx)).read(skillsQuery, { ...selection, limit: MAX_PAGE });
  const skill = found.find(({ domains }) => domains.length > 0) ?? found[0];
  if (skill) return skill;
  throw unknownSkill(reference);
}

export async function getSkill(ctx: Context, reference: string): Promise<SkillInfo> {
  return describeSkill(await findSkill(ctx, reference));
}

async function subjectsOf(ctx: Context, error: string): Promise<string[]> {
  if (isProblemUri(error)) return [(await getProblem(ctx, error)).id];
  if (isTxHash(error)) {
    const record = await (await ledgerOf(ctx)).read(recordQuery, { id: parseTxHash(error) });
    return [record?.capabilityID ?? (await getProblem(ctx, error)).id];
  }
  try {
    return [error, (await findCapability(ctx, error)).descriptor.id];
  } catch (cause) {
    if (cause instanceof KnirvError && ["not_found", "invalid"].includes(cause.kind)) return [error];
    throw cause;
  }
}

export interface SkillFilter {
  /** Only validated skills for this: an error type, a problem, a failed record, or the capability that failed. */
  error?: string | undefined;
  limit?: number | undefined;
}

/** Newest first; those for an error, most used first. */
export async function listSkills(
  ctx: Context,
  { error, limit: most = DEFAULT_ROWS }: SkillFilter = {},
): Promise<SkillInfo[]> {
  const ledger = await ledgerOf(ctx);
  if (error === undefined) {
    return (
      await collect(pages<Skill>(most, (limit, last) => ledger.read(skillsQuery, { limit, before: last?.idx })))
    ).map(describeSkill);
  }
  const found = new Map<string, Skill>();
  for (const subject of await subjectsOf(ctx, error)) {
    for (const skill of await ledger.read(fixesQuery, { subject, limit: MAX_PAGE })) found.set(skill.id, skill);
  }
  return [...found.values()]
    .toSorted((first, second) => second.successes - first.successes)
    .slice(0, most)
    .map(describeSkill);
}

export interface SkillProposal {
  /** A registered plugin of the current wallet's. */
  plugin: string;
  problems: readonly string[];
  /** The skill's own if it has one; otherwise `royalty` for a plugin with a price, and `open` for one without. */
  licence?: Skill["licence"] | undefined;
}

/** Opens a validation task for each problem. */
export async function proposeSkill(ctx: Context, request: SkillProposal): Promise<SkillInfo & { tasks: TxHash[] }> {
  const { id: capability, version, gasFeeNRN } = await findValidatable(ctx, request.plugin);
  const id = skillIdOf({ capability, version });
  const ledger = await ledgerOf(ctx);
  const [known] = await ledger.read(skillsQuery, { id, limit: 1 });
  const licence = request.licence ?? known?.licence ?? (gasFeeNRN > 0n ? "royalty" : "open");
  const tasks: TxHash[] = [];
  for (const { id: problem, status } of await Promise.all(request.problems.map((one) => getProblem(ctx, one)))) {
    if (status !== "open") ctx.ui.warn(`Problem ${problem} is ${status}, so it pays no bounty.`);
    const payload = encodePayload({ format: SKILL_FORMAT, capability, version, problem, licence });
    tasks.push((await send(ledger, await senderOf(ctx), { type: PROPOSE_SKILL, payload })).txHash);
  }
  return { ...(await getSkill(ctx, id)), tasks };
}
