import base64 from "base64-js/index.js" with { type: "text" };
import buffer from "buffer/index.js" with { type: "text" };
import events from "events/events.js" with { type: "text" };
import ieee754 from "ieee754/index.js" with { type: "text" };
import path from "path-browserify/index.js" with { type: "text" };
import clone from "./guest/clone.guest.js" with { type: "text" };
import crypto from "./guest/crypto.guest.js" with { type: "text" };
import fetch from "./guest/fetch.guest.js" with { type: "text" };
import fs from "./guest/fs.guest.js" with { type: "text" };
import signals from "./guest/signals.guest.js" with { type: "text" };
import text from "./guest/text.guest.js" with { type: "text" };
import url from "./guest/url.guest.js" with { type: "text" };

/** CommonJS modules that run inside the sandbox. Each is compiled only when a plugin first uses it. */
export const BUILTINS: ReadonlyMap<string, string> = new Map([
  ["node:buffer", buffer.replace(/require\('(base64-js|ieee754)'\)/g, "require('knirv:$1')")],
  ["node:crypto", crypto],
  ["node:events", events],
  ["node:fs", fs],
  ["node:fs/promises", 'module.exports = require("node:fs").promises;'],
  ["node:path", path],
  ["node:process", "module.exports = process;"],
  ["node:url", url],
  ["knirv:base64-js", base64],
  ["knirv:clone", clone],
  ["knirv:fetch", fetch],
  ["knirv:ieee754", ieee754],
  ["knirv:signals", signals],
  ["knirv:text", text],
]);
