// The page of a file or a folder.

import {el} from "/console/assets/dom.js";
import {bytes, count, number} from "/console/assets/figures.js";
import {facts, halfCard, quiet} from "/console/assets/parts.js";
import {actionsOn, makeFolder, menuButton} from "./actions.js";
import {folderCard} from "./folder.js";
import {deletedTable, historyTable} from "./history.js";
import {href, mayAdd, parent, session, titleOf} from "./places.js";
import {preview} from "./preview.js";
import {safetyInFull, safetyInShort} from "./safety.js";
import {get} from "./server.js";
import {button, named, when} from "./widgets.js";

function crumbs({path, at}) {
    const above = [];
    for (let folder = path; folder.length > session.path.length;) {
        folder = parent(folder);
        above.unshift(el("a", {href: href({path: folder, at})}, el("bdi", {}, titleOf(folder))));
    }
    return el("nav", {class: "crumbs", "aria-label": "Folders above"}, above);
}

const heading = (place, line, tools) => el("div", {class: "title"},
    el("div", {}, crumbs(place), el("h1", {}, el("bdi", {}, titleOf(place.path))), quiet(line)), el("div", {class: "tools"}, tools));

// History and deletions are those of today, wherever they are reached from.
function tabs({path, at, view = ""}, views) {
    return el("nav", {"aria-label": "Views"}, views.map(([name, text]) => el("a", {
        href: href({path, view: name, at: !["history", "deleted"].includes(name) && at}), id: "view-" + name, "aria-current": name === view && "page"}, text)));
}

function toolsFor({path, at}, entry) {
    const actions = actionsOn(path, entry, at);
    if (entry.type !== "directory" || at || !mayAdd()) {
        return actions.map(([label, run, tone], index) => button(label, run, {class: index === 0 && !tone ? "primary" : tone}));
    }
    return [
        button("Upload files", () => document.getElementById("choose-files").click(), {class: "primary"}),
        button("Upload a folder", () => document.getElementById("choose-folder").click()),
        button("New folder", () => makeFolder(path), {id: "new-folder"}),
        menuButton(path, actions)];
}

const tabbed = (bar, ...content) => el("section", {}, el("div", {class: "bar"}, bar), content);

async function folderCards(place) {
    const bar = tabs(place, [["", "Files"], ["deleted", "Deleted"], ["history", "History"], ["safety", "Safety"]]);
    switch (place.view) {
    case "deleted":
        return tabbed(bar, await deletedTable(place.path));
    case "history":
        return tabbed(bar, await historyTable(place.path));
    case "safety":
        return tabbed(bar, quiet("This holds for every file in the folder. Some may be able to lose more."), safetyInFull(place.path, place.at));
    default:
        return folderCard(place, bar);
    }
}

async function fileCards(place, details) {
    const {path, at} = place;
    const {entry, hash} = details;
    const bar = tabs(place, [["", "File"], ["history", "History"]]);
    return place.view === "history" ? tabbed(bar, await historyTable(path)) : [
        tabbed(bar, preview(path, at, details)),
        halfCard("Details", facts([
            ["Path", named(path)],
            entry.type === "link" ? ["Leads to", named(entry.target)] : ["Size", count(entry.size, "byte")],
            entry.modified !== null && ["Modified", when(entry.modified)],
            hash && ["SHA-256", el("code", {}, hash)]])),
        halfCard("Safety", safetyInFull(path, at))];
}

// What was deleted still has its history, from which it can be restored.
async function missingPage({path, at}, failure) {
    return {title: titleOf(path), content: [
        heading({path}, at ? failure.message : "Nothing is here now."),
        el("section", {}, el("h2", {}, "History"), await historyTable(path))]};
}

export async function entryPage(place) {
    const {path, at} = place;
    let details;
    try {
        details = await get("entry", {path, at});
    } catch (failure) {
        if (failure.status !== 404) {
            throw failure;
        }
        return missingPage(place, failure);
    }
    const {entry} = details;
    const isFolder = entry.type === "directory";
    // Only the top folder's safety is known without going through its files.
    const line = [isFolder && `${count(entry.files, "file")}, `, bytes(entry.size), entry.size > 0 && (!isFolder || path === "/") && safetyInShort(path, at)];
    return {title: titleOf(path), dropTarget: isFolder && !at && mayAdd() && path, content: [
        at && el("section", {class: "notice"}, el("span", {}, `This is how it was in version ${number(Number(at))}.`), el("a", {href: href({path})}, "Back to the present")),
        heading(place, line, toolsFor(place, entry)),
        await (isFolder ? folderCards(place) : fileCards(place, details))]};
}
