const { host, responses } = require("knirv:host");
const { bytesOf } = require("knirv:text");

const MAX_OPEN_REQUESTS = 6;
const CONTENT = Symbol("content");

class Headers {
  #values = new Map();

  constructor(init = []) {
    for (const [name, value] of init[Symbol.iterator] ? init : Object.entries(init)) this.append(name, value);
  }

  get(name) {
    return this.#values.get(name.toLowerCase()) ?? null;
  }
  has(name) {
    return this.#values.has(name.toLowerCase());
  }
  set(name, value) {
    this.#values.set(name.toLowerCase(), String(value).trim());
  }
  append(name, value) {
    this.set(name, this.has(name) ? `${this.get(name)}, ${value}` : value);
  }
  delete(name) {
    this.#values.delete(name.toLowerCase());
  }
  forEach(visit, self) {
    for (const [name, value] of this) visit.call(self, value, name, this);
  }
  keys() {
    return this.#values.keys();
  }
  values() {
    return this.#values.values();
  }
  entries() {
    return this.#values.entries();
  }
  [Symbol.iterator]() {
    return this.entries();
  }
}

/** A body is held whole, so it may be read more than once. */
class Message {
  constructor(body, headers) {
    this.headers = new Headers(headers);
    if (body === undefined || body === null) return;
    const isBytes = ArrayBuffer.isView(body) || body instanceof ArrayBuffer;
    this[CONTENT] = bytesOf(isBytes ? body : String(body));
    if (isBytes || this.headers.has("content-type")) return;
    const isForm = typeof body === "object" && body instanceof URLSearchParams;
    this.headers.set("content-type", `${isForm ? "application/x-www-form-urlencoded" : "text/plain"};charset=UTF-8`);
  }

  async bytes() {
    return this[CONTENT]?.slice() ?? new Uint8Array();
  }
  async arrayBuffer() {
    return (await this.bytes()).buffer;
  }
  async text() {
    return host("decode", ["utf-8"], this[CONTENT]);
  }
  async json() {
    return JSON.parse(await this.text());
  }
  clone() {
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this);
  }
}

class Request extends Message {
  constructor(input, init = {}) {
    const base = input instanceof Request ? input : { url: String(input), method: "GET", redirect: "follow" };
    super(init.body ?? base[CONTENT], init.headers ?? base.headers);
    this.url = base.url;
    this.method = (init.method ?? base.method).toUpperCase();
    this.redirect = init.redirect ?? base.redirect;
    this.signal = init.signal ?? base.signal;
  }
}

class Response extends Message {
  constructor(body, { status = 200, statusText = "", headers, url = "" } = {}) {
    super(body, headers);
    Object.assign(this, { status, statusText, url, ok: status >= 200 && status < 300 });
  }
}

const queue = [];

function send(request, resolve, reject) {
  if (responses.size >= MAX_OPEN_REQUESTS) return void queue.push([request, resolve, reject]);
  const { url, method, headers, redirect } = request;
  const sent = { url, method, headers: [...headers], redirect: redirect === "follow" ? redirect : "manual" };
  try {
    const id = host("fetch", [JSON.stringify(sent)], request[CONTENT]);
    responses.set(id, (head, body) => {
      responses.delete(id);
      if (head.error !== undefined) reject(new TypeError(head.error));
      else if (redirect === "error" && head.status >= 300 && head.status < 400) reject(new TypeError("it redirects"));
      else resolve(new Response(body, head));
      while (queue.length > 0 && responses.size < MAX_OPEN_REQUESTS) send(...queue.shift());
    });
  } catch (error) {
    reject(error);
  }
}

function fetch(input, init) {
  return new Promise((resolve, reject) => {
    const request = new Request(input, init);
    request.signal?.throwIfAborted();
    request.signal?.addEventListener("abort", () => reject(request.signal.reason));
    send(request, resolve, reject);
  });
}

module.exports = { fetch, Headers, Request, Response };
