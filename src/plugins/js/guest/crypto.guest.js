const { host } = require("knirv:host");
const { bytesOf } = require("knirv:text");

const CHUNK = 65_536;
const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

function getRandomValues(array) {
  const bytes = bytesOf(array);
  for (let at = 0; at < bytes.length; at += CHUNK) bytes.set(host("random", [Math.min(CHUNK, bytes.length - at)]), at);
  return array;
}

function randomUUID() {
  const bytes = getRandomValues(new Uint8Array(16));
  [bytes[6], bytes[8]] = [(bytes[6] & 0x0f) | 0x40, (bytes[8] & 0x3f) | 0x80];
  return hex(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

const words = new Uint32Array(512);
let used = words.length;

/** 53 random bits, as `Math.random` gives them. */
function randomFraction() {
  if (used === words.length) used = getRandomValues(words) && 0;
  return ((words[used++] >>> 5) * 2 ** 26 + (words[used++] >>> 6)) / 2 ** 53;
}

function hasher(...settings) {
  const parts = [];
  return {
    update(data, encoding) {
      parts.push(Buffer.from(typeof data === "string" && encoding ? Buffer.from(data, encoding) : bytesOf(data)));
      return this;
    },
    digest(encoding) {
      const digest = Buffer.from(host("digest", settings, Buffer.concat(parts)));
      return encoding ? digest.toString(encoding) : digest;
    },
  };
}

const subtle = {
  digest: async (algorithm, data) =>
    host("digest", [(algorithm.name ?? algorithm).replace("-", "")], bytesOf(data)).buffer,
};
const crypto = { getRandomValues, randomUUID, subtle };

module.exports = {
  ...crypto,
  crypto,
  webcrypto: crypto,
  randomFraction,
  randomBytes: (length) => getRandomValues(Buffer.alloc(length)),
  createHash: (algorithm) => hasher(algorithm),
  createHmac: (algorithm, key) => hasher(algorithm, hex(bytesOf(key))),
};
