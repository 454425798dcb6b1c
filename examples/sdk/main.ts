// Publishes a plugin, gives an agent a budget, calls the plugin as that agent, and checks the receipt.
// Run it in this folder, with knirv installed: npx tsx main.ts
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Knirv, KnirvError } from "knirv";

const examples = join(dirname(fileURLToPath(import.meta.resolve("knirv/package.json"))), "examples");
const home = mkdtempSync(join(tmpdir(), "knirv-sdk-"));
const knirv = new Knirv({ home, profile: "local", wallet: "author", password: "only for this example" });

try {
  await knirv.wallet.create("author");
  await knirv.wallet.create("caller");
  await knirv.mcp.register({ source: join(examples, "word-count"), price: "0.5" });
  await knirv.nrn.transfer({ to: "caller", amount: "5" });
  await knirv.with({ wallet: "caller" }).udc.issue({ agent: "helper", allow: ["word-*"], budget: "0.75" });

  const helper = knirv.with({ as: "helper" });
  const call = { capability: "word-count", input: { text: "to be or not" } };
  const { output, price, recordId } = await helper.mcp.invoke(call);
  console.log(`${JSON.stringify(output)} for ${price} NRN`);

  await helper.mcp.invoke(call).catch((error: unknown) => {
    if (!(error instanceof KnirvError)) throw error;
    console.log(`The second call is ${error.kind}: ${error.code}`);
  });

  const { verifierKey } = await knirv.node.info();
  const { valid } = await knirv.audit.verify(await knirv.audit.receipt(recordId), { key: verifierKey, output });
  console.log(`The receipt is valid: ${valid}`);
} finally {
  await knirv.close();
  rmSync(home, { recursive: true });
}
