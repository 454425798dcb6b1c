import { invoke } from "../../src/sdk/calls/invoke.js";
import { registerCapability } from "../../src/sdk/capabilities/register.js";
import { getBalance } from "../../src/sdk/nrn/balance.js";
import { listRecords } from "../../src/sdk/audit/records.js";
import { contextFor } from "./context.js";
import { readyHome } from "./home.js";

/** A ready home, in which `author` publishes and `caller` calls, both in this process. */
export function market() {
  const user = readyHome();
  const author = contextFor(user);
  const caller = { ...author, choices: { wallet: "caller" } };
  return {
    user,
    author,
    caller,
    publish: (descriptor, request = {}) => registerCapability(author, { descriptor, ...request }),
    call: (capability: string, input?, request = {}) => invoke(caller, { capability, input, ...request }),
    balance: async (who = "caller") => (await getBalance(author, who)).balance,
    lastRecord: async () => (await listRecords(author, { limit: 1 }))[0],
  };
}

/** The error with which `work` rejects. */
export function refusal(work: Promise<unknown>) {
  return work.then(
    () => Promise.reject(new Error("It was not refused")),
    (error) => error,
  );
}
