import fc from "fast-check";
import { expect, test } from "vitest";
import { searchQuery, SORTS } from "../../src/ledger/queries/search.js";
import { indexWords } from "../../src/protocol/words.js";
import { updateCapability } from "../../src/sdk/capabilities/register.js";
import { searchCapabilities } from "../../src/sdk/capabilities/search.js";
import { verifyNode } from "../../src/sdk/node/info.js";
import { alice, openChain, toolIntent } from "../support/chain.js";
import { market } from "../support/market.js";
import "../support/seed.js";

test("the words of a text are frozen, because the ledger stores them", () => {
  expect(indexWords("readFile_v2: Café ΟΔΟΣ Ёлка İ ＡＢ 北京市 naïve—ok 🙂 \u{10D50}").join(" ")).toBe(
    "readfile v2 cafe οδοσ елка i ab 北京 京市 市 naive ok read file",
  );
});

test("words, filters and sorts find what a person means, and follow an update", async () => {
  const { publish, call, author, user } = market();
  await publish({
    name: "résumé-writer",
    template: "{{job}}",
    description: "Writes for 100% of jobs",
    price: 2,
    tags: ["career"],
  });
  await publish({ name: "poem", template: "{{text}}", description: "Counting syllables in each word" });
  await call("poem", { text: "x" });
  const ids = async (request) => (await searchCapabilities(author, request)).map(({ name }) => name);
  expect(await ids({ text: "counting words" })).toEqual(["word-count", "poem"]);
  expect(await ids({ text: "counting words", sort: "uses" })).toEqual(["poem", "word-count"]);
  for (const text of ["RESUME", "career", "100%", '"job* (writ'])
    expect(await ids({ text })).toEqual(["résumé-writer"]);
  for (const text of ["%", "'; DROP TABLE terms", "poem resume"]) expect(await ids({ text })).toEqual([]);
  expect(await ids({ fields: ["Text"], sort: "name" })).toEqual(["poem", "word-count"]);
  expect(await ids({ type: "PROMPT", minPrice: "0.1", maxPrice: "2", owner: "author" })).toEqual(["résumé-writer"]);
  expect([await ids({ minUses: 1 }), await ids({ owner: "caller" })]).toEqual([["poem"], []]);

  await updateCapability(author, { source: "poem", version: "2.0.0", description: "Rhymes" });
  expect([await ids({ text: "syllable" }), await ids({ text: "rhyme" })]).toEqual([[], ["poem"]]);
  expect((await verifyNode(author)).valid).toBe(true);
  expect((await user.run("mcp search --sort price --limit 2")).stderr).toMatch(/--after word-count.resource\n/);
});

test("every plan gives the pages of a plain filter and sort, and scans no table", async () => {
  const { send, sqlite } = await openChain();
  await send(alice, toolIntent(alice));
  const all = Array.from({ length: 1500 }, (_, n) => {
    const words = [2, 3, 5, 97].filter((divisor) => n % divisor === 0).map((divisor) => `by${divisor}`);
    return {
      id: `c${n}`,
      idx: n + 100,
      price: (n * 7) % 11,
      uses: (n * 13) % 17,
      words,
      named: n % 4 === 0 ? words : [],
    };
  });
  sqlite.exec("BEGIN; DELETE FROM capabilities; DELETE FROM terms");
  for (const { id, idx, price, uses, words, named } of all) {
    sqlite
      .prepare("INSERT INTO capabilities VALUES (?1, ?1, ?1, 'TOOL', NULL, ?2, '1.0.0', ?3, ?4, ?5)")
      .run(id, alice.address, price, uses, idx);
    sqlite
      .prepare(
        "INSERT INTO versions SELECT ?1, version, json_set(descriptor, '$.id', ?1), idx FROM versions WHERE capability = 'echo.tool'",
      )
      .run(id);
    for (const term of [...words.map((word) => `w:${word}`), ...named.map((word) => `n:${word}`)])
      sqlite.prepare("INSERT INTO terms VALUES (?, ?)").run(id, term);
  }
  sqlite.exec("COMMIT");
  const plans = new Set<string>();
  async function read(statement, values) {
    for (const { detail } of sqlite.prepare(`EXPLAIN QUERY PLAN ${statement}`).all(...values)) plans.add(detail);
    return sqlite.prepare(statement).all(...values);
  }

  const byId = (a, b) => (a.id < b.id ? -1 : 1);
  const byUses = (a, b) => b.uses - a.uses || b.idx - a.idx;
  const search = fc.record({
    words: fc.subarray(["by2", "by3", "by5", "by97"]),
    sort: fc.constantFrom(...SORTS),
    minPrice: fc.option(fc.nat(11), { nil: undefined }),
    minUses: fc.option(fc.nat(17), { nil: undefined }),
  });
  const pagesAgree = fc.asyncProperty(search, async ({ words, sort, minPrice, minUses }) => {
    const inName = (one) => Number(words.every((word) => one.named.includes(word)));
    const orders = {
      relevance: (a, b) => inName(b) - inName(a) || byUses(a, b),
      uses: byUses,
      price: (a, b) => a.price - b.price || byId(a, b),
      name: byId,
      newest: (a, b) => b.idx - a.idx,
    };
    const expected = all
      .filter(
        (one) =>
          words.every((word) => one.words.includes(word)) && one.price >= (minPrice ?? 0) && one.uses >= (minUses ?? 0),
      )
      .toSorted(orders[sort]);
    const found = [];
    for (let page = 0; page < 3; page++) {
      const params = { text: words.join(" "), sort, minPrice, minUses, limit: 9, after: found.at(-1) };
      found.push(...(await searchQuery.run({ all: read }, params)).map(({ descriptor }) => descriptor.id));
    }
    expect(found).toEqual(expected.slice(0, 27).map(({ id }) => id));
  });
  await fc.assert(pagesAgree, { numRuns: 60 });
  expect([...plans].filter((detail) => /^SCAN (terms|capabilities$)/.test(detail))).toEqual([]);
});
