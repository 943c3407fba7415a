async function call(path, options) {
    const response = await fetch("/console/api/" + path, {signal: AbortSignal.timeout(15000), ...options})
        .catch(() => Promise.reject(new Error("The server does not answer")));
    if (response.status === 401) {
        location.replace("/console/login" + location.hash);
    }
    const body = await response.json().catch(() => ({}));
    if (!response.ok) {
        throw new Error(body.error?.replace(/^[a-z_]+: /, "") ?? `The server answered HTTP ${response.status}`);
    }
    return body;
}

export const read = (path, query = {}) => call(path + "?" + new URLSearchParams(query));
export const ledger = (name, query) => read("ledger/" + name, query);
export const post = path => call(path, {method: "POST", headers: {"X-Requested-By": "console"}});

export async function nodesById() {
    return new Map((await ledger("nodes")).nodes.map(node => [node.id, node]));
}
