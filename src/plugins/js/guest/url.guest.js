const { host } = require("knirv:host");

const ATTACH = Symbol("attach");
const escape = (text) =>
  encodeURIComponent(text.toWellFormed())
    .replace(/[!'()~]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
    .replaceAll("%20", "+");

class URLSearchParams {
  #pairs;
  #changed;

  constructor(init = "") {
    if (typeof init !== "object" || init === null) this.#pairs = host("parseQuery", [init ?? ""]);
    else this.#pairs = Array.from(init[Symbol.iterator] ? init : Object.entries(init), (pair) => [...pair].map(String));
  }

  [ATTACH](search, changed) {
    [this.#pairs, this.#changed] = [host("parseQuery", [search]), changed];
  }

  #replace(pairs) {
    this.#pairs = pairs;
    this.#changed?.(this.toString());
  }

  get size() {
    return this.#pairs.length;
  }
  get(name) {
    return this.getAll(name)[0] ?? null;
  }
  getAll(name) {
    return this.#pairs.filter(([key]) => key === String(name)).map(([, value]) => value);
  }
  has(name, value) {
    return this.getAll(name).some((held) => value === undefined || held === String(value));
  }
  append(name, value) {
    this.#replace([...this.#pairs, [String(name), String(value)]]);
  }
  delete(name, value) {
    this.#replace(
      this.#pairs.filter(([key, held]) => key !== String(name) || (value !== undefined && held !== String(value))),
    );
  }
  set(name, value) {
    const first = this.#pairs.findIndex(([key]) => key === String(name));
    const others = this.#pairs.filter(([key]) => key !== String(name));
    this.#replace(others.toSpliced(first < 0 ? others.length : first, 0, [String(name), String(value)]));
  }
  sort() {
    this.#replace(this.#pairs.toSorted(([first], [second]) => (first < second ? -1 : Number(first > second))));
  }
  forEach(visit, self) {
    for (const [name, value] of this) visit.call(self, value, name, this);
  }
  entries() {
    return this.#pairs.map((pair) => [...pair]).values();
  }
  keys() {
    return this.#pairs.map(([name]) => name).values();
  }
  values() {
    return this.#pairs.map(([, value]) => value).values();
  }
  [Symbol.iterator]() {
    return this.entries();
  }
  toString() {
    return this.#pairs.map((pair) => pair.map(escape).join("=")).join("&");
  }
}

/** The host's own parser does the work. */
class URL {
  #parts;
  #query = new URLSearchParams();

  constructor(text, base) {
    this.#take(host("parseUrl", base === undefined ? [text] : [text, base]));
  }

  #take(parts) {
    this.#parts = parts;
    this.#query[ATTACH](parts.search, (search) => (this.search = search));
  }

  static {
    for (const part of "href origin protocol username password host hostname port pathname search hash".split(" ")) {
      Object.defineProperty(this.prototype, part, {
        get() {
          return this.#parts[part];
        },
        set(value) {
          this.#take(host("changeUrl", [this.href, part, value]));
        },
      });
    }
  }

  static parse(text, base) {
    try {
      return new URL(text, base);
    } catch {
      return null;
    }
  }

  static canParse(text, base) {
    return URL.parse(text, base) !== null;
  }
  get searchParams() {
    return this.#query;
  }
  toString() {
    return this.href;
  }
  toJSON() {
    return this.href;
  }
}

module.exports = { URL, URLSearchParams };
