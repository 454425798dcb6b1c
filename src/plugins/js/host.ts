import { createHash, createHmac } from "node:crypto";
import type { QuickJSContext, QuickJSHandle } from "quickjs-emscripten-core";
import { codeOf, messageOf } from "../../platform/errors.js";
import { KIB } from "../../platform/limits.js";
import { grantedDisk } from "../threads/disk.js";
import type { Job } from "../threads/messages.js";
import { randomSource } from "../threads/random.js";
import { fileCalls } from "./host-files.js";

const MAX_RANDOM_BYTES = 64 * KIB;
const URL_PARTS = [
  "href",
  "protocol",
  "username",
  "password",
  "host",
  "hostname",
  "port",
  "pathname",
  "search",
  "hash",
] as const;

/** All that a plugin can ask of the host. Arguments are untrusted strings, and an answer is bytes or plain data. */
export type HostCalls = Record<string, (args: readonly string[], bytes: Uint8Array | undefined) => unknown>;

function describeUrl(url: URL): Record<string, string> {
  return { ...Object.fromEntries(URL_PARTS.map((part) => [part, url[part]])), origin: url.origin };
}

export function standardCalls({ access, deterministic, limits }: Job): HostCalls {
  const random = randomSource(deterministic);
  return {
    ...fileCalls(grantedDisk(access), limits.memoryBytes / 2),
    random: ([length]) => random(Math.min(Number(length), MAX_RANDOM_BYTES)),
    encode: ([text = ""]) => Buffer.from(text),
    decode: ([label, fatal, ignoreBOM], bytes) =>
      new TextDecoder(label, { fatal: fatal === "true", ignoreBOM: ignoreBOM === "true" }).decode(bytes),
    encoding: ([label]) => new TextDecoder(label).encoding,
    atob: ([text = ""]) => atob(text),
    btoa: ([text = ""]) => btoa(text),
    digest: ([algorithm = "", hexKey], bytes = new Uint8Array()) =>
      (hexKey === undefined ? createHash(algorithm) : createHmac(algorithm, Buffer.from(hexKey, "hex")))
        .update(bytes)
        .digest(),
    parseUrl: ([text = "", base]) => describeUrl(new URL(text, base)),
    changeUrl([href = "", name, value = ""]) {
      const [url, part] = [new URL(href), URL_PARTS.find((known) => known === name)];
      if (part) url[part] = value;
      return describeUrl(url);
    },
    parseQuery: ([text]) => [...new URLSearchParams(text)],
  };
}

export function newBytes(vm: QuickJSContext, bytes: Uint8Array): QuickJSHandle {
  return vm.newArrayBuffer(new Uint8Array(bytes).buffer);
}

function readBytes(vm: QuickJSContext, handle: QuickJSHandle | undefined): Uint8Array | undefined {
  if (handle === undefined || vm.typeof(handle) === "undefined") return undefined;
  return vm.getArrayBuffer(handle).consume(({ value }) => value.slice());
}

/** The one door out of the sandbox: `(name, JSON of strings, ArrayBuffer?)` gives an ArrayBuffer or JSON text. */
export function newDoor(vm: QuickJSContext, calls: HostCalls): QuickJSHandle {
  return vm.newFunction("host", (nameHandle, argsHandle, bytesHandle) => {
    try {
      const name = vm.getString(nameHandle);
      const args = (JSON.parse(vm.getString(argsHandle)) as unknown[]).map(String);
      const value = Object.hasOwn(calls, name) ? calls[name]?.(args, readBytes(vm, bytesHandle)) : undefined;
      return value instanceof Uint8Array ? newBytes(vm, value) : vm.newString(JSON.stringify({ value }));
    } catch (error) {
      const isTypeError = error instanceof TypeError;
      return vm.newString(JSON.stringify({ error: messageOf(error), code: codeOf(error), isTypeError }));
    }
  });
}
