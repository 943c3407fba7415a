// What the pages are made of.

import {el} from "./dom.js";
import {losses, moment, number} from "./figures.js";
import {stateName} from "./terms.js";

export const PAGE = 25;

const GOOD = ["online", "healthy", "proved", "available", "success", "up", "active", "returned", "cleared", "accepted", "done"];
const BAD = ["offline", "unavailable", "unresponsive", "removed", "damaged", "wrong", "missing", "timed_out", "error", "down",
    "refused", "failed_sample", "failed_challenge", "unavailable_piece", "cover_up", "false_accusation"];
const QUIET = ["open", "cancelled", "no_longer_owed", "postponed", "not_run", "silent"];

export const toneOf = name => GOOD.includes(name) ? "good" : BAD.includes(name) ? "bad" : QUIET.includes(name) ? "quiet" : "warn";
export const toneOfLosses = value => value < 0 ? "bad" : value === 0 ? "warn" : "good";
export const state = name => el("span", {class: "state " + toneOf(name)}, stateName(name));
export const margin = (value, noun = "blobber") => el("span", {class: "state " + toneOfLosses(value)}, losses(value, noun));
export const quiet = (...text) => el("p", {class: "quiet"}, text);
export const long = text => el("bdi", {class: "long"}, text);
export const time = millis => el("time", {}, moment(millis));
export const card = (title, ...content) => el("section", {"data-key": title}, el("h2", {}, title), content);
export const halfCard = (title, ...content) => el("section", {class: "half", "data-key": title}, el("h2", {}, title), content);
export const facts = pairs => el("dl", {}, pairs.filter(Boolean).map(([name, value]) => [el("dt", {}, name), el("dd", {}, value)]));

export const link = (page, query, ...text) => el("a", {href: `#/${page}?${new URLSearchParams(query)}`}, text);
export const idLink = (page, id) => link(page, {id}, el("code", {}, id.slice(0, 12)));
export const nodeLink = (nodes, id) => nodes.has(id) ? link("node", {id}, nodes.get(id).name) : el("code", {}, id.slice(0, 12));

// A row whose links do not tell it from the others, or can change, needs a key.
export const keyed = (key, cells) => Object.assign(cells, {key});

export function table(label, heads, rows, whenEmpty = "None.", kind = undefined) {
    return rows.length === 0 ? quiet(whenEmpty) : el("div", {class: "scroll", role: "group", "aria-label": label, "data-key": label},
        el("table", {class: kind},
            el("thead", {}, el("tr", {"data-key": "heads"}, heads.map(head => el("th", {scope: "col"}, head)))),
            el("tbody", {}, rows.map(row => el("tr", {"data-key": row.key}, row.map(cell => el("td", {}, cell)))))));
}

// A link to this page with one parameter changed. What is shown is in the address, so Back works.
export function choice(query, name, value, text, current = false) {
    const changed = new URLSearchParams(query);
    changed.set(name, value);
    return el("a", {href: `${location.hash.split("?")[0] || "#/"}?${changed}`, "aria-current": current && "page", "data-key": text}, text);
}

export const wantsFailures = query => query.get("show") === "failures";
export const filtered = (query, all, isFailure) => wantsFailures(query) ? all.filter(isFailure) : all;

// The lists whose offsets are named start again at their first page.
export function failureFilter(query, ...offsets) {
    const rewound = new URLSearchParams([...query].filter(([name]) => !offsets.includes(name)));
    return el("nav", {class: "row", "aria-label": "Filter"},
        choice(rewound, "show", "all", "All", !wantsFailures(query)), choice(rewound, "show", "failures", "Failures only", wantsFailures(query)));
}

export const offsetOf = (query, name) => Math.max(0, parseInt(query.get(name)) || 0);
export const pageOf = (query, name, all) => all.slice(offsetOf(query, name), offsetOf(query, name) + PAGE);

// Where the whole is not known, the total is what has been seen, with one more if there is more.
export function pager(query, name, total, known = true) {
    const offset = offsetOf(query, name);
    return (offset > 0 || total > PAGE) && el("div", {class: "row pager", "data-key": name},
        el("span", {class: "quiet"}, `${number(offset + 1)} to ${number(Math.min(total, offset + PAGE))}`, known && ` of ${number(total)}`),
        el("span", {}, offset > 0 && choice(query, name, Math.max(0, offset - PAGE), "Previous")),
        el("span", {}, offset + PAGE < total && choice(query, name, offset + PAGE, "Next")));
}
