import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { emptyHome } from "../support/home.js";
import { needsProgram } from "../support/needs.js";
import { startListening } from "../support/node-process.js";
import { WORD_COUNT } from "../support/process.js";

test("two homes publish and buy through one node, over TLS and with tokens", async (t) => {
  needsProgram(t, "openssl");
  const [operator, author, buyer] = [emptyHome(), emptyHome(), emptyHome()];
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", request.split(" "), { cwd: operator.folder, stdio: "ignore" });
  const node = await startListening(
    operator,
    "node start --tls-cert cert.pem --tls-key key.pem --allow-host node.example --faucet on --log-requests",
  );
  const { token } = await operator.json(
    "node token create team --scope read --scope write --scope upload --scope faucet",
  );
  for (const user of [author, buyer]) {
    Object.assign(user.env, {
      KNIRV_NODE_URL: node.url,
      KNIRV_TOKEN: token,
      NODE_EXTRA_CA_CERTS: `${operator.folder}/cert.pem`,
    });
    await user.json("wallet create me");
    await user.json("nrn faucet 10");
  }

  await author.json(["mcp", "register", WORD_COUNT, "--price", "0.5"]);
  const { output, recordId } = await buyer.json(["mcp", "invoke", "word-count", "text=to be or not"]);
  expect(output).toMatchObject({ words: 4 });
  expect(await author.balance("me")).toBe("10.499");
  await buyer.json(`audit receipt ${recordId} --out receipt.json`);
  expect(await buyer.json(`audit verify receipt.json --key ${node.verifierKey}`)).toMatchObject({ valid: true });
  const { stdout } = await author.run("events --after 0 --type invoke --type complete --count 2 --transport websocket");
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([{ txHash: recordId }, { payload: { recordId } }]);

  expect(existsSync(`${operator.home}/networks/local/shared`)).toBe(true);
  node.child.kill("SIGTERM");
  const { code, stderr } = await node.done;
  const log = stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([code, log[0].event, log.at(-1).event, stderr.includes(token)]).toEqual([0, "listening", "stopping", false]);
  expect(log).toContainEqual(expect.objectContaining({ route: "/v1/transactions", status: 201, caller: "token team" }));
});
