/** Moves the transaction's value to its recipient. */
export const TRANSFER = "transfer";
/** Mints the transaction's value for its recipient. Only the operator signs one. */
export const FAUCET = "faucet_txn";
