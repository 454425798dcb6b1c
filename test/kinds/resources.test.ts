import { randomBytes } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { hashContent } from "../../src/protocol/hash.js";
import { registerCapability } from "../../src/sdk/capabilities/register.js";
import { market, refusal } from "../support/market.js";
import { webServer } from "../support/web.js";

test("a file is published, paid for and saved byte for byte, and never replaces another", async () => {
  const { user, lastRecord, balance } = market();
  const content = Buffer.from("\uFEFFcity\r\nOslo\r\n");
  user.write("cities.csv", content);
  expect(await user.json("mcp register cities.csv --type dataset --price 1")).toMatchObject({
    id: "cities.resource",
    kind: "DATASET",
    contentHash: hashContent(content),
  });
  const line = "mcp invoke knirv://cities.resource/ --wallet caller --out";
  expect((await user.error(`${line} cities.csv`)).code).toBe("file_exists");
  expect(await user.json(`${line} got/c.csv`)).toMatchObject({
    file: `${user.folder}/got/c.csv`,
    output: { size: content.length, text: content.toString() },
  });
  expect(readFileSync(`${user.folder}/got/c.csv`)).toEqual(content);
  expect(await lastRecord()).toMatchObject({ interactionType: "RESOURCE_ACCESS", status: "success" });
  expect(await balance()).toBe("998.999");
});

test("a download that is cut off is refunded, and the next call resumes it", async () => {
  const content = randomBytes(600_000);
  let isUp = false;
  const mirror = await webServer(({ headers }, response) => {
    const start = Number(/\d+/.exec(headers.range ?? "0")[0]);
    if (isUp) response.writeHead(206, { "content-range": `bytes ${start}-599999/600000` }).end(content.subarray(start));
    else if (start > 0) response.writeHead(503).end();
    else
      response
        .writeHead(200, { "content-length": 600_000 })
        .write(content.subarray(0, 400_000), () => response.socket.end());
  });
  const { publish, call, balance } = market();
  const contentHash = hashContent(content).slice(7).toUpperCase();
  await publish({
    capabilityType: "RESOURCE",
    resourceType: "MODEL_ARTIFACT",
    name: "m",
    gasFeeNRN: 1e6,
    contentHash,
    schema: { locationHints: [mirror.url] },
  });
  expect((await refusal(call("m"))).kind).toBe("unreachable");
  expect(await balance()).toBe("999.999");
  isUp = true;
  const { file, output } = await call("m");
  expect(mirror.requests.at(-1).headers.range).toMatch(/^bytes=[1-9]\d*-$/);
  expect(readFileSync(file).equals(content)).toBe(true);
  expect(output).toEqual({
    name: "m",
    resourceType: "MODEL_ARTIFACT",
    contentHash: hashContent(content),
    size: 600_000,
  });
});

test("wrong bytes fail verification, cost nothing and are not saved", async () => {
  const { user, publish, lastRecord } = market();
  await publish({ name: "d", type: "file", price: 1, locationHints: [user.write("d.txt", "good")] });
  user.write("d.txt", "evil");
  expect((await user.error("mcp invoke d --out out.txt")).exit).toBe(5);
  expect(existsSync(`${user.folder}/out.txt`)).toBe(false);
  expect((await lastRecord()).status).toBe("failed");
});

test("an API gives its description, and a descriptor publishes no file outside its folder", async () => {
  const { user, author, publish, call } = market();
  await publish({
    name: "maps",
    type: "api",
    schema: { summary: "Maps", accessInfo: { base: "https://maps.invalid" } },
  });
  expect((await call("maps")).output).toMatchObject({ summary: "Maps", accessInfo: { base: "https://maps.invalid" } });
  user.write("private.txt", "mine");
  const source = user.write("theirs/d.json", { name: "d", file: "../private.txt" });
  expect((await refusal(registerCapability(author, { source }))).message).toMatch(/its file is outside/);
});
