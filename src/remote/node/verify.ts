import { EMPTY_TIP } from "../../ledger/chain.js";
import type { VerifiedLog, VerifyOptions } from "../../ledger/ledger.js";
import { blocksQuery } from "../../ledger/queries/log.js";
import { MAX_PAGE } from "../../ledger/queries/query.js";
import { createReplayer, differs } from "../../ledger/replay.js";
import { createSchema } from "../../ledger/store/migrations.js";
import { withScratch } from "../../ledger/store/sqlite.js";
import { equalBytes, toBase64 } from "../../protocol/bytes.js";
import { rootOf } from "../../protocol/merkle.js";
import type { LightClient } from "../light/client.js";
import { ask } from "./query.js";

/** Executes the node's whole log again here, up to a head that extends the pins. */
export async function verifyRemote(client: LightClient, options: VerifyOptions): Promise<VerifiedLog> {
  const { genesis } = client.chain;
  if (genesis.verifierKey !== (options.verifierKey ?? genesis.verifierKey)) {
    throw differs("entry 0", `it names the key ${genesis.verifierKey}, not ${options.verifierKey}`);
  }
  const head = await client.run(async (node) => node.head, { fresh: true });
  const replay = createReplayer(genesis);

  const end = await withScratch(async (scratch) => {
    await createSchema(scratch);
    let tip = EMPTY_TIP;
    while (tip.size < head.size) {
      const from = tip.height + 1;
      const page = await client.run((node) =>
        node.expect(`it has block ${from}`, async () => {
          const blocks = await ask(node, blocksQuery, { from, limit: MAX_PAGE });
          return blocks.length > 0 ? blocks : null;
        }),
      );
      tip = await replay(
        scratch,
        tip,
        page.filter((block, place) => place === 0 || block.size <= head.size),
      );
      options.onProgress?.(tip.size, head.size);
      options.signal?.throwIfAborted();
    }
    return tip;
  });
  const root = rootOf(end.edge.map((node) => node.hash));
  if (!equalBytes(root, head.root)) throw differs(`block ${end.height}`, "the log does not lead to the node's head");
  return { height: end.height, entries: end.size, root: toBase64(root) };
}
