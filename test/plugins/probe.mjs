// The same as probe.c, for the js and process runtimes.
import * as fs from "node:fs";

const VERBS = {
  read: (path) => fs.readFileSync(path, "utf8"),
  write: (path) => fs.writeFileSync(path, "written") ?? "done",
  move: (path) => fs.renameSync(path, "out/moved") ?? "done",
  list: (path) => fs.readdirSync(path).join(""),
  env: (name) => process.env[name] ?? "refused",
  async get(url) {
    const response = await fetch(url);
    return response.ok ? response.text() : "refused";
  },
};

async function answer(order) {
  const [verb, argument] = order.split(" ");
  try {
    return await VERBS[verb](argument);
  } catch {
    return "refused";
  }
}

export default async function probe(orders) {
  const answers = [];
  for (const order of orders) answers.push(await answer(order));
  return answers;
}
