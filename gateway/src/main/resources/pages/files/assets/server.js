// Calls to the gateway. The token is kept for this origin alone, which a cookie is not.

const TOKEN = "token";

export class Refused extends Error {
    constructor(status, message) {
        super(message[0].toUpperCase() + message.slice(1) + (message.endsWith(".") ? "" : "."));
        this.status = status;
    }
}

export const UNREACHABLE = "the gateway cannot be reached; is 'shardproof serve' running, and the network up";

// A byte of a name that is not UTF-8 comes as a lone surrogate, and goes back as that byte.
const encoded = value => [...String(value)]
    .map(sign => /^[\udc80-\udcff]$/.test(sign) ? "%" + (sign.charCodeAt(0) & 0xff).toString(16) : encodeURIComponent(sign)).join("");

export const address = (name, query = {}) =>
    `/api/${name}?` + Object.entries(query).filter(([, value]) => value).map(([key, value]) => `${key}=${encoded(value)}`).join("&");

export const headers = () => ({"X-Shardproof-Token": localStorage.getItem(TOKEN) ?? "none"});
export const contentAddress = (path, at) => address("content", {path, at, token: localStorage.getItem(TOKEN)});

export async function request(url, options = {}) {
    const answer = await fetch(url, {...options, headers: {...headers(), ...options.headers}}).catch(() => {
        throw new Refused(0, UNREACHABLE);
    });
    if (!answer.ok) {
        throw new Refused(answer.status, await answer.json().then(body => body.error, () => `the gateway answered ${answer.status}`));
    }
    return answer;
}

export const get = async (name, query) => (await request(address(name, query))).json();
export const post = async (name, query, body) => (await request(address(name, query), {method: "POST", body: JSON.stringify(body)})).json();

export async function logIn(accessKey, secretKey) {
    localStorage.setItem(TOKEN, (await post("login", {}, {access_key: accessKey, secret_key: secretKey})).token);
}

export async function logOut() {
    await post("logout").finally(() => localStorage.removeItem(TOKEN));
}
