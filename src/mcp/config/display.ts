import type { Definition } from "./definition.js";

const HIDDEN = "***";
const SECRET_NAME = /key|token|secret|pass|auth|credential|cookie|\bsig/i;
const ONLY_VARIABLES = /^(\w+ )?\$\{\w+(:-)?\}$/;

function hide(value: string): string {
  return value === "" || ONLY_VARIABLES.test(value) ? value : HIDDEN;
}

function hideInUrl(text: string): string {
  return text
    .replace(/(:\/\/[^/:@\s]*:)([^/@\s]+)@/, (_whole, start: string, secret: string) => `${start}${hide(secret)}@`)
    .replace(/([?&][^=&\s]+=)([^&\s]+)/g, (whole, key: string, value: string) =>
      SECRET_NAME.test(key) ? key + hide(value) : whole,
    );
}

function hideInArguments(args: readonly string[]): string[] {
  return args.map((word, index) => {
    const [, key, value = ""] = /^([\w-]+[=:] ?)(?!\/\/)(.+)$/s.exec(word) ?? [];
    if (key !== undefined && SECRET_NAME.test(key)) return key + hide(value);
    const flag = args[index - 1] ?? "";
    return /^-[\w-]+$/.test(flag) && SECRET_NAME.test(flag) && !word.startsWith("-") ? hide(word) : hideInUrl(word);
  });
}

function hideValues(values: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, hide(value)]));
}

/** A definition that can be printed. A reference to a variable is no secret, so it stays. */
export function withoutSecrets({ args, env, url, headers, oauth, ...rest }: Definition): Definition {
  return {
    ...rest,
    ...(args && { args: hideInArguments(args) }),
    ...(env && { env: hideValues(env) }),
    ...(url !== undefined && { url: hideInUrl(url) }),
    ...(headers && { headers: hideValues(headers) }),
    ...(oauth && { oauth: { ...oauth, clientSecret: oauth.clientSecret && hide(oauth.clientSecret) } }),
  };
}

/** The values that look like secrets, by their names. */
export function secretsOf({ args = [], env, headers, oauth, url }: Definition): string[] {
  const query = url !== undefined && URL.canParse(url) ? [...new URL(url).searchParams] : [];
  const named = [...Object.entries({ ...env, ...headers }), ...query].filter(([key]) => SECRET_NAME.test(key));
  const hidden = hideInArguments(args);
  const inArguments = args.filter((word, index) => word !== hidden[index]).map((word) => word.replace(/^[\w-]+=/, ""));
  return [...named.map(([, value]) => value), ...inArguments, oauth?.clientSecret ?? ""]
    .map((value) => value.replace(/^(Bearer|Basic) /i, ""))
    .filter((value) => value.length >= 8 && !value.includes("${"));
}

/** The URL, or the command line as a shell would take it. */
export function targetOf({ url, command = "", args = [] }: Definition): string {
  const quote = (word: string): string => (/^[\w@%+=:,./*${}-]+$/.test(word) ? word : JSON.stringify(word));
  return url ?? [command, ...args].map(quote).join(" ");
}
