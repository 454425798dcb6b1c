function copy(value, seen) {
  if (typeof value === "function" || typeof value === "symbol")
    throw Object.assign(new Error(`a ${typeof value} cannot be cloned`), { name: "DataCloneError" });
  if (typeof value !== "object" || value === null) return value;
  if (seen.has(value)) return seen.get(value);
  const keep = (clone) => seen.set(value, clone).get(value);
  if (value instanceof Date || value instanceof RegExp) return keep(new value.constructor(value));
  if (value instanceof ArrayBuffer) return keep(value.slice(0));
  if (value instanceof Error) return keep(Object.assign(new Error(value.message), { name: value.name }));
  if (ArrayBuffer.isView(value)) {
    const View = globalThis[value[Symbol.toStringTag]];
    return keep(new View(copy(value.buffer, seen), value.byteOffset, value.length ?? value.byteLength));
  }
  const clone = keep(
    value instanceof Map ? new Map() : value instanceof Set ? new Set() : Array.isArray(value) ? [] : {},
  );
  if (value instanceof Map) for (const [key, item] of value) clone.set(copy(key, seen), copy(item, seen));
  if (value instanceof Set) for (const item of value) clone.add(copy(item, seen));
  for (const [key, item] of Object.entries(value))
    Object.defineProperty(clone, key, {
      value: copy(item, seen),
      enumerable: true,
      writable: true,
      configurable: true,
    });
  return clone;
}

exports.structuredClone = (value) => copy(value, new Map());
