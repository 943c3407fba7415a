// The kind is "server" or "ledger" for the one that does not answer, "absent" for what does not exist, or "refused".
export class Failure extends Error {
    constructor(kind, message) {
        super(message[0].toUpperCase() + message.slice(1));
        this.kind = kind;
    }
}

async function call(path, options) {
    const isRelayed = path.startsWith("ledger/");
    const response = await fetch("/console/api/" + path, {signal: AbortSignal.timeout(15000), ...options})
        .catch(error => Promise.reject(isRelayed && error.name === "TimeoutError"
            ? new Failure("ledger", "The ledger does not answer in time") : new Failure("server", "The server does not answer")));
    if (response.status === 401) {
        location.replace("/console/login" + location.hash);
    }
    const body = await response.json().catch(() => undefined);
    if (response.ok && (body || response.status === 204)) {
        return body;
    } else if (!body?.error) {
        throw new Failure("server", `The server answered HTTP ${response.status} and nothing more`);
    }
    const kind = isRelayed && response.status >= 500 ? "ledger" : body.code === "not_found" ? "absent" : "refused";
    throw new Failure(kind, body.error.replace(/^[a-z_]+: /, ""));
}

export const read = (path, query = {}) => call(path + "?" + new URLSearchParams(query));
export const ledger = (name, query) => read("ledger/" + name, query);
export const post = path => call(path, {method: "POST", headers: {"X-Requested-By": "console"}});

export async function nodesById() {
    return new Map((await ledger("nodes")).nodes.map(node => [node.id, node]));
}
