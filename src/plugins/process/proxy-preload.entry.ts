// Loaded by Node inside a sandbox, so that `fetch` goes through the proxy, which is the only way out.
import { EnvHttpProxyAgent, setGlobalDispatcher } from "undici";

setGlobalDispatcher(new EnvHttpProxyAgent());
