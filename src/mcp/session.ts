// All that loads the MCP SDK, behind one import, so that it can load while a server starts.
export { prepareConnection } from "./connection.js";
export { explainFailure } from "./failures.js";
export { openHttp, openStdio } from "./handshake.js";
