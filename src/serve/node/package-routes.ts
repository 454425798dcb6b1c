import { pipeline } from "node:stream/promises";
import * as v from "valibot";
import { invalid, notFound } from "../../platform/errors.js";
import { CountSchema } from "../../protocol/amount.js";
import { ContentHashSchema } from "../../protocol/hash.js";
import { badRequest } from "../http/input.js";
import { route } from "./host.js";

const BYTES = "application/octet-stream";
const packageRoute = { path: "/v1/packages/:hash", input: v.object({ hash: ContentHashSchema }) };

export const PACKAGE_ROUTES = [
  route({
    ...packageRoute,
    method: "PUT",
    summary: "Stores a package or a resource under its hash, which is checked",
    scope: "upload",
    status: 201,
    takes: BYTES,
    result: v.object({ hash: ContentHashSchema, size: CountSchema }),
    async handle({ packages }, { input: { hash }, request }) {
      const size = Number(request.headers["content-length"]);
      if (!Number.isSafeInteger(size)) throw badRequest("it has no Content-Length");
      await packages.receive({ hash, size }, request.iterator({ destroyOnReturn: false }));
      return { hash, size };
    },
  }),
  route({
    ...packageRoute,
    method: "GET",
    summary: "A stored package. Range: bytes=<offset>- resumes a download",
    scope: "read",
    sends: BYTES,
    async handle({ packages }, { input: { hash }, request, response }) {
      const wanted = Number(/^bytes=(\d{1,15})-$/.exec(request.headers.range ?? "")?.[1] ?? 0);
      const content = await packages.open(hash, wanted);
      if (!content)
        throw notFound("content_not_found", `This node does not have ${hash}.`, "Ask its owner for a copy.");
      const { chunks, offset, total } = content;
      if (offset > 0 && offset >= (total ?? Infinity)) {
        throw invalid("bad_range", `The package has only ${total} bytes.`, "Download it from the start.");
      }
      response.writeHead(offset > 0 ? 206 : 200, {
        "content-type": BYTES,
        "accept-ranges": "bytes",
        ...(total !== undefined && { "content-length": total - offset }),
        ...(offset > 0 && { "content-range": `bytes ${offset}-${(total ?? 0) - 1}/${total}` }),
      });
      if (request.method === "HEAD") response.end();
      else await pipeline(chunks, response);
    },
  }),
];
