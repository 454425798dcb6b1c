const { host } = require("knirv:host");

/** The bytes of a string in UTF-8, or a view of a buffer's. */
function bytesOf(data) {
  if (typeof data === "string") return host("encode", [data]);
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (data instanceof ArrayBuffer) return new Uint8Array(data);
  throw new TypeError("a string or bytes are expected");
}

/** How many bytes at the end are the start of a UTF-8 character that has not all come. */
function unfinished(bytes) {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? back : 0;
    if (byte < 0x80) break;
  }
  return 0;
}

class TextEncoder {
  encoding = "utf-8";

  encode(text = "") {
    return bytesOf(String(text));
  }

  encodeInto(text, target) {
    const bytes = this.encode(text).subarray(0, target.length);
    const whole = bytes.subarray(0, bytes.length - unfinished(bytes));
    target.set(whole);
    return { read: host("decode", ["utf-8", false, true], whole).length, written: whole.length };
  }
}

class TextDecoder {
  #held = new Uint8Array();
  #midway = false;

  constructor(label = "utf-8", { fatal = false, ignoreBOM = false } = {}) {
    Object.assign(this, { encoding: host("encoding", [label]), fatal, ignoreBOM });
  }

  decode(data = new Uint8Array(), { stream = false } = {}) {
    if (stream && this.encoding !== "utf-8") throw new TypeError("only UTF-8 can be decoded as a stream");
    const given = bytesOf(data);
    const bytes = new Uint8Array(this.#held.length + given.length);
    bytes.set(this.#held);
    bytes.set(given, this.#held.length);
    const end = bytes.length - (stream ? unfinished(bytes) : 0);
    const keepsBOM = this.ignoreBOM || this.#midway;
    this.#held = bytes.slice(end);
    this.#midway = stream && (this.#midway || end > 0);
    return host("decode", [this.encoding, this.fatal, keepsBOM], bytes.subarray(0, end));
  }
}

module.exports = { bytesOf, TextEncoder, TextDecoder };
