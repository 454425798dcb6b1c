import { expect, test } from "vitest";
import { parseTemplate, renderTemplate } from "../../src/protocol/template.js";
import { market, refusal } from "../support/market.js";
import { thrown } from "../support/thrown.js";

const render = (template: string, input, limit = 1e6) => renderTemplate(parseTemplate(template), input, limit);

test.for([
  ["{{a}} {{.a}} {{ a }}", { a: "<b>&$1" }, "<b>&$1 <b>&$1 <b>&$1"],
  ["{{a}}|{{b}}", { a: "{{b}}", b: "x" }, "{{b}}|x"],
  ["{{#list}}{{.}},{{/list}}{{^none}}!{{/none}}", { list: [1, "two", 0], none: [] }, "1,two,0,!"],
  ["{{#people}}{{name}}@{{at}} {{/people}}", { people: [{ name: "a" }, { name: "b" }], at: "x" }, "a@x b@x "],
  ["{{o}} {{n}} {{no}} [{{gone}}]", { o: { k: [1] }, n: 0, no: false }, '{"k":[1]} 0 false []'],
  ["[{{constructor}}{{a.toUpperCase}}{{__proto__}}]", { a: "x" }, "[]"],
])("%s", ([template, input, text]) => expect(render(template, input)).toBe(text));

test("a template cannot run for ever, grow without limit or include files", () => {
  const list = Array(100).fill(1);
  expect(thrown(() => render("{{#l}}".repeat(6) + "{{/l}}".repeat(6), { l: list })).code).toBe("template_too_slow");
  expect(render("{{#l}}0123456789{{/l}}", { l: list }, 999)).toBeUndefined();
  expect(thrown(() => parseTemplate("{{> /etc/passwd}}")).code).toBe("bad_template");
  expect(thrown(() => parseTemplate("a\nb {{#open}}")).message).toBe(
    'The template cannot be used: unclosed section "open" on line 2.',
  );
});

test("a prompt is paid for and recorded, and its template says what it needs", async () => {
  const { publish, call, balance, lastRecord } = market();
  await publish({ name: "Greet Agent", template: "Hello, {{name}}!", price: 2 });
  expect((await refusal(call("greet-agent"))).message).toBe('The input does not fit Greet Agent: "name" is required.');
  expect(await balance()).toBe("1000");
  expect((await call("greet-agent", undefined, { assignments: ["name=1.50"] })).output).toBe("Hello, 1.50!");
  expect(await lastRecord()).toMatchObject({ capabilityID: "greet-agent.prompt", interactionType: "PROMPT_USAGE" });
  expect(await balance()).toBe("997.999");

  const misspelt = { name: "p", template: "{{txet}}", parameters: { properties: { text: {} } } };
  expect((await refusal(publish(misspelt))).message).toMatch(/its template uses "txet"/);
});
