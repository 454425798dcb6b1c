import greaterThan from "semver/functions/gt.js";
import isSemver from "semver/functions/valid.js";
import { denied, invalid } from "../../platform/errors.js";
import {
  capabilityUriOf,
  decodeDescriptorPayload,
  type Descriptor,
  slugOf,
  unknownCapability,
} from "../../protocol/descriptor.js";
import { isExternal, startRecord } from "../../protocol/record.js";
import { termsOf } from "../../protocol/terms.js";
import { terms } from "../store/search-tables.js";
import { capabilities, uris, versions } from "../store/tables.js";
import { putRecord } from "./records.js";
import { requireNoValue, type Rule, type Step } from "./rule.js";

function signedDescriptor({ tx }: Step): Descriptor {
  requireNoValue(tx);
  const descriptor = decodeDescriptorPayload(tx);
  if (descriptor.owner === tx.sender) return descriptor;
  const message = `The descriptor's owner is ${descriptor.owner}, but ${tx.sender} signed it.`;
  throw denied("not_owner", message, "Sign it with the owner's wallet.");
}

function addVersion(step: Step, descriptor: Descriptor): void {
  step.state.put(versions, { capability: descriptor.id, version: descriptor.version, descriptor, idx: step.idx });
  putRecord(step.state, startRecord(step.tx, step.time), step);
}

function makeLatest({ state }: Step, descriptor: Descriptor, kept: { uses: number; idx: number }): void {
  const { id, name, capabilityType: type, resourceType: resource_type, owner, version, gasFeeNRN: price } = descriptor;
  const names = { id, name, slug: slugOf(name) };
  state.put(capabilities, { ...names, type, resource_type, owner, version, price, uses: kept.uses, idx: kept.idx });
}

function reindex({ state }: Step, descriptor: Descriptor, replaced?: Descriptor): void {
  const capability = descriptor.id;
  const stale = new Set(replaced && termsOf(replaced));
  for (const term of termsOf(descriptor)) if (!stale.delete(term)) state.put(terms, { capability, term });
  for (const term of stale) state.remove(terms, { capability, term });
}

export const register: Rule = {
  async apply(step) {
    const descriptor = signedDescriptor(step);
    if (isExternal(descriptor.id)) {
      throw invalid("reserved_id", "An id that ends in .external is never in the registry.", "Choose another id.");
    }
    const uri = capabilityUriOf(descriptor);
    // Two ids can map to one URI, and a URI must never lead to a stranger's capability.
    const id = (await step.state.get(uris, { uri }))?.capability ?? descriptor.id;
    const taken = await step.state.get(capabilities, { id });
    if (taken) {
      const hint =
        taken.owner === descriptor.owner ? "Raise its version, then use: knirv mcp update" : "Choose another name.";
      throw invalid("capability_exists", `${taken.id} is already registered, by ${taken.owner}.`, hint);
    }
    step.state.put(uris, { uri, capability: descriptor.id });
    makeLatest(step, descriptor, { uses: 0, idx: step.idx });
    reindex(step, descriptor);
    addVersion(step, descriptor);
  },
};

export const update: Rule = {
  async apply(step) {
    const descriptor = signedDescriptor(step);
    const { id, version } = descriptor;
    const latest = await step.state.get(capabilities, { id });
    if (!latest) throw unknownCapability(id);
    if (latest.owner !== descriptor.owner) {
      throw denied(
        "not_owner",
        `Only its owner, ${latest.owner}, can update ${id}.`,
        "Use the owner's wallet: --wallet <name>",
      );
    }
    if (latest.type !== descriptor.capabilityType) {
      throw invalid("type_changed", `${id} is a ${latest.type}, and stays one.`, "Register it under a new id.");
    }
    if (await step.state.get(versions, { capability: id, version })) {
      throw invalid(
        "version_exists",
        `${id}@${version} is published, and a version never changes.`,
        "Raise the version.",
      );
    }
    // A fix to an older line, such as 1.0.1 after 2.0.0, does not become the default.
    const isOlder = isSemver(version) && isSemver(latest.version) && greaterThan(latest.version, version);
    if (!isOlder) {
      const replaced = await step.state.get(versions, { capability: id, version: latest.version });
      makeLatest(step, descriptor, latest);
      reindex(step, descriptor, replaced?.descriptor);
    }
    addVersion(step, descriptor);
  },
};
