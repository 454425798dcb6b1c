const MOST = 4096;

/** A memory of what is costly to work out from a public key, for senders who sign again and again. It is bounded. */
export function rememberByKey<Value>(compute: (publicKey: Uint8Array) => Value): (publicKey: Uint8Array) => Value {
  const known = new Map<string, Value>();
  return (publicKey) => {
    if (publicKey.length !== 33) return compute(publicKey);
    const name = Buffer.from(publicKey.buffer, publicKey.byteOffset, 33).toString("latin1");
    let value = known.get(name);
    if (value === undefined) {
      if (known.size >= MOST) known.clear();
      known.set(name, (value = compute(publicKey)));
    }
    return value;
  };
}
