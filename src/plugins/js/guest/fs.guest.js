const { host } = require("knirv:host");
const { bytesOf } = require("knirv:text");

const settings = (options) => (typeof options === "string" ? { encoding: options } : (options ?? {}));
const isUtf8 = (encoding) => /^utf-?8$/i.test(encoding);
const withKind = ({ kind, ...fields }) => ({
  ...fields,
  isFile: () => kind === "file",
  isDirectory: () => kind === "folder",
  isSymbolicLink: () => kind === "link",
});

const writer = (usualFlag) => (path, data, options) => {
  const { encoding = "utf8", flag = usualFlag } = settings(options);
  host(
    "writeFile",
    [path, flag],
    typeof data === "string" && !isUtf8(encoding) ? Buffer.from(data, encoding) : bytesOf(data),
  );
};

const calls = {
  readFile(path, options) {
    const [{ encoding }, bytes] = [settings(options), host("readFile", [path])];
    if (isUtf8(encoding)) return host("decode", ["utf-8", false, true], bytes);
    return encoding ? Buffer.from(bytes.buffer).toString(encoding) : Buffer.from(bytes.buffer);
  },
  writeFile: writer("w"),
  appendFile: writer("a"),
  stat(path) {
    const stats = host("stat", [path]);
    return withKind({ ...stats, mtime: new Date(stats.mtimeMs) });
  },
  access: (path) => void host("stat", [path]),
  readdir: (path, options) => host("readdir", [path]).map(options?.withFileTypes ? withKind : ({ name }) => name),
  mkdir: (path, options) => host("mkdir", [path, Boolean(options?.recursive)]),
  rename: (from, to) => host("rename", [from, to]),
  copyFile: (from, to) => host("writeFile", [to, "w"], host("readFile", [from])),
  rm: (path, options) => host("rm", [path, Boolean(options?.recursive), Boolean(options?.force)]),
  rmdir: (path) => host("rmdir", [path]),
  unlink: (path) => host("rm", [path]),
};

exports.promises = {};
for (const [name, call] of Object.entries(calls)) {
  exports[`${name}Sync`] = call;
  exports.promises[name] = async (...args) => call(...args);
}

exports.existsSync = (path) => {
  try {
    return Boolean(calls.stat(path));
  } catch {
    return false;
  }
};
