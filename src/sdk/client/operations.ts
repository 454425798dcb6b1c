import type { Context } from "../../platform/context.js";
import type { JsonObject } from "../../platform/json.js";
import { exportCertificate, verifyCertificate } from "../agents/exchange.js";
import { issueCertificate, revokeCertificate } from "../agents/issue.js";
import { listAgents, showAgent } from "../agents/list.js";
import { generatePlugin } from "../ai/generate-plugin.js";
import { generateProcedure } from "../ai/generate-procedure.js";
import { closeRecord } from "../audit/close.js";
import { createReceipt } from "../audit/receipt.js";
import { recordInteraction } from "../audit/record.js";
import { describeRecord, listRecords } from "../audit/records.js";
import { auditStats } from "../audit/stats.js";
import { checkReceipt, type ReceiptCheck, type VerifiedReceipt } from "../audit/verify.js";
import { invoke } from "../calls/invoke.js";
import { describeCapability, listCapabilities } from "../capabilities/list.js";
import { registerCapability, updateCapability } from "../capabilities/register.js";
import { searchCapabilities } from "../capabilities/search.js";
import { diagnose } from "../doctor/doctor.js";
import { subscribeEvents } from "../events/subscribe.js";
import { invokeSkill } from "../graph/invoke.js";
import { findPath, getNeighbours, getWholeGraph } from "../graph/links.js";
import { postProblem, refundProblem } from "../graph/post.js";
import { getProblem, listProblems } from "../graph/problems.js";
import { claimRewards, listRewards } from "../graph/rewards.js";
import { getSkill, listSkills, proposeSkill } from "../graph/skills.js";
import { getGraphStats, getReputation } from "../graph/stats.js";
import { fetchModel } from "../models/fetch.js";
import { latestModel, listModels } from "../models/list.js";
import { proposeModel, registerModel, reviewModel } from "../models/publish.js";
import { getNodeInfo, verifyNode } from "../node/info.js";
import { getBlock, getTransaction } from "../node/lookup.js";
import { getBalance, getHistory } from "../nrn/balance.js";
import { requestFaucet } from "../nrn/faucet.js";
import { transfer } from "../nrn/transfer.js";
import { downloadPlugin, verifyPlugin } from "../plugins/download.js";
import { runPlugin } from "../plugins/local.js";
import { allowPlugin, listPlugins, removePlugin, revokePlugin } from "../plugins/manage.js";
import { packPlugin } from "../plugins/pack.js";
import { addServer, removeServer } from "../servers/manage.js";
import { registerServer } from "../servers/register.js";
import { callTool, getPrompt, listItems, readResource, type ServerRequest } from "../servers/use.js";
import { fetchUri } from "../uri/fetch.js";
import { tryPlugin } from "../validation/cases.js";
import { exportProof, verifyProof } from "../validation/proof.js";
import { replayRecord } from "../validation/replay.js";
import { getTask, listTasks, submitTask } from "../validation/tasks.js";
import { validateAssigned, validateTask, watchAssigned } from "../validation/validator.js";
import { createWallet } from "../wallet/create.js";
import { importWallet } from "../wallet/import.js";
import { listWallets, showWallet } from "../wallet/list.js";
import { signWithWallet } from "../wallet/message.js";
import { lockWallets } from "../wallet/session.js";

function verifyReceipt(_ctx: Context, receipt: unknown, check: ReceiptCheck): VerifiedReceipt {
  return checkReceipt(receipt, check);
}

function listTools(ctx: Context, request: ServerRequest): Promise<JsonObject[]> {
  return listItems(ctx, "tools", request);
}

/** The public operations, named as their commands are. One that streams must be an `async function*`. */
export const OPERATIONS = {
  wallet: {
    create: createWallet,
    import: importWallet,
    list: listWallets,
    show: showWallet,
    sign: signWithWallet,
    lock: lockWallets,
  },
  nrn: {
    balance: getBalance,
    transfer,
    faucet: requestFaucet,
    history: getHistory,
    rewards: listRewards,
    claim: claimRewards,
  },
  mcp: {
    register: registerCapability,
    update: updateCapability,
    list: listCapabilities,
    search: searchCapabilities,
    info: describeCapability,
    invoke,
    generatePlugin,
    generateProcedure,
  },
  server: {
    add: addServer,
    remove: removeServer,
    tools: listTools,
    call: callTool,
    prompt: getPrompt,
    read: readResource,
    register: registerServer,
  },
  plugin: {
    run: runPlugin,
    pack: packPlugin,
    download: downloadPlugin,
    verify: verifyPlugin,
    list: listPlugins,
    allow: allowPlugin,
    revoke: revokePlugin,
    remove: removePlugin,
  },
  audit: {
    list: listRecords,
    show: describeRecord,
    record: recordInteraction,
    close: closeRecord,
    stats: auditStats,
    receipt: createReceipt,
    verify: verifyReceipt,
    replay: replayRecord,
  },
  udc: {
    issue: issueCertificate,
    revoke: revokeCertificate,
    list: listAgents,
    show: showAgent,
    export: exportCertificate,
    verify: verifyCertificate,
  },
  graph: {
    post: postProblem,
    problems: listProblems,
    show: getProblem,
    refund: refundProblem,
    neighbours: getNeighbours,
    path: findPath,
    export: getWholeGraph,
    reputation: getReputation,
    stats: getGraphStats,
  },
  skill: { propose: proposeSkill, list: listSkills, show: getSkill, invoke: invokeSkill },
  validate: {
    try: tryPlugin,
    submit: submitTask,
    list: listTasks,
    show: getTask,
    run: validateTask,
    runAll: validateAssigned,
    watch: watchAssigned,
    proof: exportProof,
    verify: verifyProof,
  },
  llm: {
    register: registerModel,
    latest: latestModel,
    list: listModels,
    fetch: fetchModel,
    propose: proposeModel,
    review: reviewModel,
  },
  node: { info: getNodeInfo, verify: verifyNode, block: getBlock, tx: getTransaction },
  events: { subscribe: subscribeEvents },
  uri: { fetch: fetchUri },
  doctor: { check: diagnose },
};
