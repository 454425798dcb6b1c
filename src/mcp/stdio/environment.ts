import type { Environment } from "../../platform/context.js";

/** What programs need to start, find their files and reach the network. */
const INHERITED = new RegExp(
  `^(${[
    "PATH|HOME|USER|LOGNAME|SHELL|TERM|TZ|LANG|LC_\\w+|TMPDIR|DISPLAY|WAYLAND_DISPLAY|XDG_\\w+",
    "(HTTP|HTTPS|NO|ALL)_PROXY|NODE_EXTRA_CA_CERTS|SSL_CERT_(FILE|DIR)|DOCKER_HOST",
    "APPDATA|LOCALAPPDATA|COMSPEC|HOMEDRIVE|HOMEPATH|PATHEXT|PROCESSOR_ARCHITECTURE|PROGRAMDATA|PROGRAMFILES",
    "SYSTEMDRIVE|SYSTEMROOT|TEMP|TMP|USERNAME|USERPROFILE|WINDIR",
  ].join("|")})$`,
  "i",
);

/** A server gets these few variables and those of its definition, and so none of the user's other secrets. */
export function serverEnvironment(env: Environment, own: Record<string, string> = {}): Environment {
  return { ...Object.fromEntries(Object.entries(env).filter(([name]) => INHERITED.test(name))), ...own };
}
