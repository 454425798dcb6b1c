// The test server's prompts and resources.
import { inputRequired, ProtocolError, ResourceNotFoundError } from "@modelcontextprotocol/server";

const PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==";

export const text = (words) => ({ type: "text", text: words });
export const image = { type: "image", data: PNG, mimeType: "image/png" };
export const embedded = (uri, words) => ({ type: "resource", resource: { uri, mimeType: "text/plain", text: words } });

export function form(message, properties) {
  return { method: "elicitation/create", params: { message, requestedSchema: { type: "object", properties } } };
}

const messages = (...blocks) => ({ messages: blocks.map((content) => ({ role: "user", content })) });

const PROMPTS = {
  test_simple_prompt: [[], () => messages(text("A prompt without arguments."))],
  test_prompt_with_arguments: [
    ["arg1", "arg2"],
    ({ arg1, arg2 }) => messages(text(`Prompt with arguments: arg1='${arg1}', arg2='${arg2}'`)),
  ],
  test_prompt_with_embedded_resource: [
    ["resourceUri"],
    ({ resourceUri }) => messages(embedded(resourceUri, "Something to read."), text("Read it.")),
  ],
  test_prompt_with_image: [[], () => messages(image, text("Describe it."))],
  test_input_required_result_prompt: [
    [],
    (_, { inputResponses }) =>
      inputResponses?.user_context
        ? messages(text(`Context: ${inputResponses.user_context.content?.context}`))
        : inputRequired({ inputRequests: { user_context: form("Which context?", { context: { type: "string" } }) } }),
  ],
};

export const WATCHED = "test://watched-resource";

const RESOURCES = {
  "test://static-text": { mimeType: "text/plain", text: "This is the content of the static text resource." },
  "test://static-binary": { mimeType: "image/png", blob: PNG },
  [WATCHED]: { mimeType: "text/plain", text: "This one changes." },
};

export const CONTENT_HANDLERS = {
  "prompts/list": () => ({
    prompts: Object.entries(PROMPTS).map(([name, [names]]) => ({
      name,
      description: `The prompt ${name}`,
      arguments: names.map((argument) => ({ name: argument, required: true })),
    })),
  }),
  "prompts/get": ({ params }, { mcpReq }) => {
    if (!Object.hasOwn(PROMPTS, params.name)) throw new ProtocolError(-32602, `No prompt ${params.name}`);
    return PROMPTS[params.name][1](params.arguments ?? {}, mcpReq);
  },
  "resources/list": () => ({
    resources: Object.entries(RESOURCES).map(([uri, { mimeType }]) => ({
      uri,
      name: uri.slice("test://".length),
      description: `The resource ${uri}`,
      mimeType,
    })),
  }),
  "resources/templates/list": () => ({
    resourceTemplates: [{ uriTemplate: "test://template/{id}/data", name: "data" }],
  }),
  "resources/read": ({ params: { uri } }) => {
    const id = /^test:\/\/template\/(\w+)\/data$/.exec(uri)?.[1];
    const found = id ? { mimeType: "application/json", text: JSON.stringify({ id }) } : RESOURCES[uri];
    if (!found) throw new ResourceNotFoundError(uri);
    return { contents: [{ uri, ...found }] };
  },
  "completion/complete": ({ params }) => ({
    completion: { values: ["paris", "park", "rome"].filter((word) => word.startsWith(params.argument.value)) },
  }),
};
