import { registerCapability } from "../../src/sdk/capabilities/register.js";
import { postProblem } from "../../src/sdk/graph/post.js";
import { proposeSkill } from "../../src/sdk/graph/skills.js";
import { market } from "../support/market.js";

export const DOUBLE = "export default ({ n }) => 2 * n;";
export const TESTS = [
  { input: { n: 2 }, output: 4 },
  { input: { n: 3 }, output: 6 },
];

/** A market in which `caller` posts problems and validates, and `author` solves them. */
export function workshop() {
  const world = market();
  const { user, author, caller } = world;
  const register = (code = DOUBLE, manifest = {}, name = "double") =>
    registerCapability(author, { source: user.plugin(name, code, manifest), price: "1" });
  const post = (request = {}) =>
    postProblem(caller, { errorType: "too_small", bounty: "10", tests: TESTS, ...request });

  async function propose(code = DOUBLE, request = {}, manifest = {}) {
    await register(code, manifest);
    const problem = await post(request);
    const { tasks } = await proposeSkill(author, { plugin: "double", problems: [problem.id] });
    return { problem, task: tasks[0] };
  }
  return { ...world, register, post, propose };
}
