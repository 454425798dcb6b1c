import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fetchModel } from "../../src/sdk/models/fetch.js";
import { getModel, listModels } from "../../src/sdk/models/list.js";
import { proposeModel, registerModel, reviewModel } from "../../src/sdk/models/publish.js";
import { verifyNode } from "../../src/sdk/node/info.js";
import { market, refusal } from "../support/market.js";
import { webServer } from "../support/web.js";

test("a model costs its fee, and an update is the latest only once the owner accepts it", async () => {
  const { user, author, caller, balance } = market();
  const version = (number: string) => ({
    name: "tiny.v2",
    version: number,
    file: user.write(number, `weights ${number}`),
  });
  const { uri } = await registerModel(author, version("1.0.0"));
  expect(await balance("author")).toBe("998.998");
  const [good, bad] = [await proposeModel(caller, version("1.1.0")), await proposeModel(caller, version("1.2.0"))];
  expect((await getModel(caller, uri)).version).toBe("1.0.0");
  await reviewModel(author, { proposal: bad.id, accept: false });
  await reviewModel(author, { proposal: good.id, accept: true });
  expect((await listModels(caller, "tiny.v2")).map(({ status, latest }) => [status, latest])).toEqual([
    ["rejected", false],
    ["accepted", true],
    ["accepted", false],
  ]);
  expect(await refusal(getModel(caller, "tiny.v2@1.2.0"))).toMatchObject({ code: "model_not_found" });
  expect(await user.json("llm latest")).toMatchObject({ name: "tiny.v2", version: "1.1.0" });
  await user.json("llm fetch tiny.v2 --out latest.bin");
  expect(readFileSync(`${user.folder}/latest.bin`, "utf8")).toBe("weights 1.1.0");
  expect((await verifyNode(author)).valid).toBe(true);
});

test("bytes that are not the registered ones are never given, from the store or from a mirror", async () => {
  const { user, author } = market();
  let served = "poison!";
  const mirror = await webServer((_, response) => response.end(served));
  await registerModel(author, {
    name: "tiny",
    version: "1.0.0",
    file: user.write("w", "weights"),
    locationHints: [mirror.url],
  });
  const { file } = await fetchModel(author, "tiny");
  chmodSync(file, 0o600);
  writeFileSync(file, "damaged");
  expect(await refusal(fetchModel(author, "tiny"))).toMatchObject({ kind: "unverified" });
  served = "weights";
  expect(readFileSync((await fetchModel(author, "tiny")).file, "utf8")).toBe("weights");
});
