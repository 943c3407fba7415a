// Links for people who have only a browser.

import {el} from "/console/assets/dom.js";
import {quiet} from "/console/assets/parts.js";
import {href, readable, refresh, titleOf} from "./places.js";
import {get, post} from "./server.js";
import {announce, ask, button, buttons, buttonsHead, cell, head, named, pagedTable, when} from "./widgets.js";

const DAY = 86400;
const LIVES = [["1 hour", DAY / 24], ["1 day", DAY], ["7 days", 7 * DAY], ["30 days", 30 * DAY], ["1 year", 365 * DAY]];

export async function offerLink(path) {
    const life = el("select", {}, LIVES.map(([text, seconds]) => el("option", {value: seconds, selected: seconds === 7 * DAY && ""}, text)));
    let link;
    if (await ask(`Link to ${titleOf(path)}`,
        [el("p", {}, "Anybody who has the link can read it, later changes included. You can revoke it under Links."), el("label", {}, "Expires after", life)],
        {label: "Make link", run: async () => link = await post("link", {path, seconds: life.value})})) {
        await show(link);
    }
}

function show(link) {
    const url = new URL(link.url, location.origin);
    const text = el("input", {readonly: "", value: url.href, "aria-label": "Link"});
    const copied = el("p", {class: "good", role: "status"});
    const local = /^(localhost|127\.[0-9.]+|\[::1])$/.test(url.hostname);
    const closed = ask(`Link to ${titleOf(link.path)}`, [
        text,
        quiet(`It works until ${when(link.expires)}, while the gateway runs.`),
        local && el("p", {class: "warn"}, "This address opens only on this machine. For others, run ", el("code", {}, "shardproof serve"), " with ",
            el("code", {}, "--listen"), " and ", el("code", {}, "--browser-url"), "."),
        copied
    ], {label: "Copy", stays: true, run: () => navigator.clipboard.writeText(url.href).then(() => copied.textContent = "Copied.")});
    text.select();
    return closed;
}

async function revoke(link) {
    if (await ask(`Revoke the link to ${titleOf(link.path)}?`, el("p", {}, "It stops working at once, and for good."),
        {label: "Revoke", kind: "danger", run: () => post("revoke", {link: link.token})})) {
        announce(`Revoked the link to ${readable(link.path)}.`);
        refresh();
    }
}

export async function linksPage() {
    const table = await pagedTable({
        heads: [head(null, "Leads to"), buttonsHead("buttons")],
        load: async () => ({items: (await get("links")).reverse()}),
        row: link => [
            cell(null, el("a", {class: "entry link", href: href({path: link.path})}, named(link.path)), el("small", {}, `Expires ${when(link.expires)}`)),
            buttons(button("Show", () => show(link)), button("Revoke", () => revoke(link)))],
        empty: "No link is in force. Choose Get a link on a file or a folder."
    });
    return {title: "Links", content: [
        el("div", {class: "title"}, el("div", {}, el("h1", {}, "Links"), quiet("Each lets anybody who has it read one file or folder."))),
        el("section", {}, table)]};
}
