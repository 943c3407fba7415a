// The versions that changed a path, and what a folder has lost.

import {el} from "/console/assets/dom.js";
import {bytes, count, moment, number} from "/console/assets/figures.js";
import {restore} from "./actions.js";
import {child, href, mayChange} from "./places.js";
import {get} from "./server.js";
import {button, buttons, buttonsHead, cell, entryLink, head, named, pagedTable, when} from "./widgets.js";

function summary({entry, first, files}) {
    if (!entry) {
        return "Deleted or moved";
    } else if (entry.type !== "directory") {
        return `${first ? "Stored" : "Changed"}, ${bytes(entry.size)}`;
    } else if (first) {
        return `Had ${count(entry.files, "file")}, ${bytes(entry.size)}`;
    }
    return ["added", "changed", "removed"].filter(kind => files[kind] > 0)
        .map((kind, index) => `${index === 0 ? count(files[kind], "file") : number(files[kind])} ${kind}`).join(", ") || "Only folders changed";
}

export function historyTable(path) {
    let newest;
    return pagedTable({
        heads: [head(null, "Change"), buttonsHead("buttons")],
        load: after => get("history", {path, after}),
        row: change => {
            const {entry, version} = change;
            newest ??= version;
            return [
                cell(null, summary(change),
                    el("small", {}, `${moment(change.time)} · version ${version}`, change.names.map(name => [" · ", named(name)]))),
                version === newest ? buttons(el("span", {class: "quiet"}, "Current")) : buttons(
                    entry && el("a", {class: "button", href: href({path, at: version}), "aria-label": `Open version ${version}`}, "Open"),
                    entry && mayChange(path) && button("Restore", () => restore(path, entry, version), {"aria-label": `Restore version ${version}`}))];
        },
        empty: "No version that is kept has this.",
        more: "Show earlier changes"
    });
}

export function deletedTable(folder) {
    const seen = new Set();
    return pagedTable({
        heads: [head(null, "Name"), head("size", "Size"), buttonsHead("buttons")],
        load: after => get("deleted", {path: folder, after}),
        row: ({entry, version, time}) => {
            const path = child(folder, entry.name);
            return !seen.has(path) && seen.add(path) && [
                cell(null, entryLink(entry.type, entry.name, href({path, at: version})), el("small", {}, `Deleted or moved ${when(time)}`)),
                cell("size", bytes(entry.size)),
                buttons(mayChange(path) && button("Restore", () => restore(path, entry, version)))];
        },
        empty: "History has nothing that was deleted from this folder.",
        more: "Show earlier deletions"
    });
}
