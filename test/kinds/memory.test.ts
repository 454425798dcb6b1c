import { readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { callableOf } from "../../src/sdk/calls/callable.js";
import { invoke } from "../../src/sdk/calls/invoke.js";
import { limitsOf } from "../../src/sdk/calls/limits.js";
import { findCapability } from "../../src/sdk/capabilities/find.js";
import { describeCapability } from "../../src/sdk/capabilities/list.js";
import { resolveAddress } from "../../src/sdk/wallet/choose.js";
import { market, refusal } from "../support/market.js";

const ADA = { name: "Ada", entityType: "person", observations: ["Wrote the Café notes", "住在北京市"] };
const ENGINE = { name: "Analytical Engine", entityType: "machine", observations: ["Ada programmed it"] };
const KNOWS = { from: "Ada", to: "Analytical Engine", relationType: "programs" };

test("a graph is written, read, searched and deleted, and only hashes reach the ledger", async () => {
  const { publish, call, lastRecord, user, caller } = market();
  await publish({ name: "notes", type: "memory" });
  const memory = async (input) => (await call("notes", input)).output;
  const names = async (query) => (await memory({ query })).entities.map(({ name }) => name);
  const graph = { entities: [ADA, ENGINE], relations: [KNOWS] };
  expect(await memory(graph)).toEqual({ added: { entities: 2, relations: 1, observations: 3 } });
  expect((await lastRecord()).interactionType).toBe("MEMORY_WRITE");
  expect(await memory(graph)).toEqual({ added: { entities: 0, relations: 0, observations: 0 } });
  expect(await memory({ limit: 1 })).toEqual({ entities: [ADA], relations: [KNOWS], next: "Ada" });
  expect((await lastRecord()).interactionType).toBe("MEMORY_READ");
  expect((await user.json("mcp invoke notes after=Ada --wallet caller")).output.entities).toEqual([ENGINE]);

  expect(await names("ada")).toEqual(["Ada", "Analytical Engine"]);
  expect([await names("CAFE note"), await names("北京"), await names('" OR * NEAR(')]).toEqual([["Ada"], ["Ada"], []]);
  const file = `${(await describeCapability(caller, "notes")).dataFolder}/${resolveAddress(caller)}.db`;
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(readFileSync(`${user.home}/networks/local/ledger.sqlite-wal`, "latin1")).not.toContain("Analytical");

  await memory({ operation: "delete", entity: "Analytical Engine" });
  await memory({ operation: "delete", entity: "Ada", observation: "Wrote the Café notes" });
  expect(await memory({})).toEqual({ entities: [{ ...ADA, observations: ["住在北京市"] }], relations: [] });
  expect(await names("cafe")).toEqual([]);
  expect(readFileSync(file, "latin1")).not.toMatch(/programmed|Wrote/);
});

test("a write is whole or nothing, and keeps to the graph's types", async () => {
  const { publish, call } = market();
  await publish({ capabilityType: "MEMORY_SERVICE", name: "notes", graphSchema: '{"entityTypes":["person"]}' });
  expect((await refusal(call("notes", { entities: [ADA], relations: [KNOWS] }))).code).toBe("entity_not_found");
  expect((await refusal(call("notes", { entities: [ENGINE] }))).message).toMatch(
    /"machine" is not one of the entityTypes/,
  );
  expect((await refusal(call("notes", { operation: "delete" }))).message).toMatch(/it names nothing/);
  expect((await call("notes")).output.entities).toEqual([]);
});

test("access decides whose graph a call sees, for a host's callers too", async () => {
  const { publish, call, author } = market();
  const seen = {};
  for (const access of ["private", "shared", "published"]) {
    await publish({ name: access, access });
    await invoke(author, { capability: access, assignments: ["entity=Ada", "observation=007"] });
    seen[access] = (await call(access)).output.entities.flatMap((entity) => entity.observations);
  }
  expect(seen).toEqual({ private: [], shared: ["007"], published: ["007"] });
  expect((await refusal(call("published", { entity: "Ada", observation: "x" }))).code).toBe("not_owner");

  const callable = await callableOf(author, (await findCapability(author, "private")).descriptor);
  const terms = { limits: limitsOf(author, {}), signal: author.signal, caller: resolveAddress(author, "caller") };
  expect((await (await callable.prepare({})).run(terms)).entities).toEqual([]);
});
