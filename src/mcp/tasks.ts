// The tasks of 2025-11-25, for a tool that cannot be called in any other way.
import type { Client, RequestOptions } from "@modelcontextprotocol/client";
import { isObject, type JsonObject } from "../platform/json.js";
import { ANY_OBJECT } from "./results.js";

const CANCEL_MS = 1000;

export function needsTask(tool: JsonObject | undefined): boolean {
  return isObject(tool?.execution) && tool.execution.taskSupport === "required";
}

/** The tool as a gateway offers it: to its hosts, every call is an ordinary one. */
export function withoutTasks(tool: JsonObject): JsonObject {
  return isObject(tool.execution) ? { ...tool, execution: { ...tool.execution, taskSupport: "forbidden" } } : tool;
}

/** `tasks/result` answers once the task has ended, and carries its questions meanwhile, so nothing is polled. */
export async function callAsTask(client: Client, params: JsonObject, options: RequestOptions): Promise<JsonObject> {
  const created = await client.request({ method: "tools/call", params: { ...params, task: {} } }, ANY_OBJECT, options);
  if (!isObject(created.task)) return created;
  const task = { taskId: created.task.taskId };
  try {
    return await client.request({ method: "tasks/result", params: task }, ANY_OBJECT, options);
  } catch (error) {
    await client.request({ method: "tasks/cancel", params: task }, ANY_OBJECT, { timeout: CANCEL_MS }).catch(() => {});
    throw error;
  }
}
