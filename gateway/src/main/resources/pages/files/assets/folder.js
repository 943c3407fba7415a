// A folder's entries, and the search below it.

import {el} from "/console/assets/dom.js";
import {bytes} from "/console/assets/figures.js";
import {actionsOn, menuButton} from "./actions.js";
import {child, href, mayAdd, nameOf, readable} from "./places.js";
import {get} from "./server.js";
import {buttonsHead, cell, entryLink, head, pagedTable, when} from "./widgets.js";

const TYPING_MILLIS = 300;
const COLUMNS = [["name", "Name", null], ["size", "Size", "size"], ["modified", "Modified", "when"]];

// Sizes and times start with the largest and the newest.
function sortingHead(place, [sort, text, kind]) {
    const current = (place.sort ?? "name") === sort;
    const descending = current ? !place.descending : sort !== "name";
    return el("th", {scope: "col", class: kind, "aria-sort": current && (place.descending ? "descending" : "ascending")},
        el("a", {href: href({...place, sort, descending}), id: "by-" + sort}, text));
}

// The button is known by its position, so that after a deletion the focus is on the next row's.
function row({path: folder, at}, entry, position) {
    const path = child(folder, entry.name);
    const name = nameOf(path);
    const history = ["History", () => location.hash = href({path, view: "history"})];
    const actions = actionsOn(path, entry, at);
    return [
        cell(null, entryLink(entry.type, name, href({path, at})),
            name !== entry.name && el("small", {}, "in ", readable(entry.name.slice(0, -name.length - 1))),
            entry.target !== "" && el("small", {}, "to ", readable(entry.target))),
        cell("size", entry.type !== "link" && bytes(entry.size)),
        cell("when", when(entry.modified)),
        cell("menu", menuButton(path, [...actions.slice(0, 2), history, ...actions.slice(2)], "more-" + position))];
}

function entries(place) {
    const {path, at, sort, descending, text} = place;
    let position = 0;
    return pagedTable({
        heads: [COLUMNS.map(column => text ? head(column[2], column[1]) : sortingHead(place, column)), buttonsHead("menu")],
        address: !text && href({path, at, sort, descending}),
        load: after => get(text ? "search" : "list", {path, at, sort, descending, text, after}),
        row: entry => row(place, entry, position++),
        empty: text ? "No name below this folder has that." : "This folder is empty." + (mayAdd() && !at ? " Drop files or folders here." : "")
    });
}

// Typing replaces only the entries, so the field keeps the focus.
export async function folderCard(place, tabs) {
    const search = el("input", {type: "search", id: "search", placeholder: "Search names below", "aria-label": "Search names below this folder", value: place.text});
    const shown = el("div", {}, await entries(place));
    let timer;
    search.addEventListener("input", () => {
        clearTimeout(timer);
        const mine = timer = setTimeout(async () => {
            const searched = {...place, text: search.value.trim()};
            shown.className = "stale";
            const found = await entries(searched).catch(failure => el("p", {class: "bad", role: "alert"}, failure.message));
            if (mine === timer && search.isConnected) {
                history.replaceState(null, "", href(searched));
                shown.className = "";
                shown.replaceChildren(found);
            }
        }, TYPING_MILLIS);
    });
    return el("section", {}, el("div", {class: "bar"}, tabs, search), shown);
}
