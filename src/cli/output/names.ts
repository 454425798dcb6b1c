import { walletNamesByAddress } from "../../sdk/wallet/choose.js";
import type { Call } from "../command.js";

/** For a person, the address of one of their own wallets is shown as its name. A pipe always gets the address. */
export function addressNamer({
  ctx,
  out,
}: Pick<Call, "ctx" | "out">): (address: string | undefined) => string | undefined {
  const names = out.terminal ? walletNamesByAddress(ctx) : undefined;
  return (address) => names?.get(address ?? "") ?? address;
}
