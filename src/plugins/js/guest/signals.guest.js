const ABORT = Symbol("abort");
const named = (name, message) => Object.assign(new Error(message), { name });

class AbortSignal {
  aborted = false;
  reason = undefined;
  #listeners = new Set();

  static abort(reason) {
    return new AbortSignal()[ABORT](reason);
  }

  static timeout(delay) {
    const signal = new AbortSignal();
    setTimeout(() => signal[ABORT](named("TimeoutError", "The operation timed out")), delay);
    return signal;
  }

  [ABORT](reason = named("AbortError", "The operation was aborted")) {
    if (this.aborted) return this;
    Object.assign(this, { aborted: true, reason });
    for (const listener of [this.onabort, ...this.#listeners]) listener?.call(this, { type: "abort", target: this });
    return this;
  }

  addEventListener(type, listener) {
    if (type === "abort") this.#listeners.add(listener);
  }
  removeEventListener(type, listener) {
    if (type === "abort") this.#listeners.delete(listener);
  }
  throwIfAborted() {
    if (this.aborted) throw this.reason;
  }
}

class AbortController {
  signal = new AbortSignal();

  abort(reason) {
    this.signal[ABORT](reason);
  }
}

module.exports = { AbortController, AbortSignal };
