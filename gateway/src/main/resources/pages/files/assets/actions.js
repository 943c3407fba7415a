// What can be done to a file or a folder, each with its question.

import {el} from "/console/assets/dom.js";
import {bytes, count} from "/console/assets/figures.js";
import {quiet} from "/console/assets/parts.js";
import {offerLink} from "./links.js";
import {child, here, href, mayChange, nameOf, parent, readable, refresh, session, titleOf} from "./places.js";
import {address, contentAddress, get, post, request} from "./server.js";
import {announce, ask, attempt, button} from "./widgets.js";

const field = (label, input) => el("label", {}, label, input);
const textInput = value => Object.assign(el("input", {required: "", pattern: ".*\\S.*", title: "More than spaces", autocomplete: "off", autocapitalize: "off", spellcheck: "false"}), {value});

// It asks first, since a browser does not show why a download was refused.
export async function download(path, at) {
    await (await request(address("content", {path, at}))).body.cancel();
    el("a", {href: contentAddress(path, at), download: ""}).click();
}

function done(news, place = here()) {
    announce(news);
    if (href(place) === href(here())) {
        refresh();
    } else {
        location.hash = href(place);
    }
}

export async function makeFolder(path) {
    const name = textInput("");
    if (await ask("New folder", field("Name", name), {label: "Make folder", run: () => post("folder", {path: child(path, name.value.trim())})})) {
        done(`Made ${name.value.trim()}.`);
    }
}

// What is left as it was keeps its bytes, although a field drops line breaks and stray spaces are trimmed.
async function move(path) {
    const [name, folder] = [nameOf(path), parent(path)].map(old => {
        const input = textInput(old);
        const shown = input.value;
        return {input, value: () => input.value === shown ? old : input.value.trim()};
    });
    const target = () => child(folder.value(), name.value());
    const answer = ask("Rename or move", [field("Name", name.input), field("In folder", folder.input)],
        {label: "Save", run: () => target() !== path && post("move", {path, to: target()})});
    name.input.setSelectionRange(0, name.input.value.replace(/(.)\.[^.]*$/, "$1").length);
    if (await answer) {
        done(`It is now ${readable(target())}.`, here().path === path ? {path: target()} : here());
    }
}

// The row may be older than the folder, and the question must say what would go now.
async function remove(path) {
    const {entry} = await get("entry", {path});
    const inside = entry.type === "directory" && entry.files > 0 && el("p", {}, `It holds ${count(entry.files, "file")}, ${bytes(entry.size)}.`);
    if (await ask(`Delete ${titleOf(path)}?`, [inside, quiet("You can restore it from Deleted for as long as history is kept.")],
        {label: "Delete", kind: "danger", run: () => post("delete", {path})})) {
        done(`Deleted ${titleOf(path)}.`, here().path === path ? {path: parent(path)} : here());
    }
}

export async function restore(path, entry, at) {
    const effect = entry.type === "directory" ? "The folder becomes as it was then, without what was added since." : "The file becomes as it was then.";
    if (await ask(`Restore ${titleOf(path)} from version ${at}?`, [el("p", {}, effect), quiet("What this replaces stays in history.")],
        {label: "Restore", run: () => post("restore", {path, at})})) {
        done(`Restored ${titleOf(path)}.`, here().at ? {path} : here());
    }
}

// Each is a label, a function and a tone.
export function actionsOn(path, entry, at) {
    const readsAsData = entry.type !== "link";
    // A key's own folder has nowhere to go, and no folder above it to be restored from.
    const movable = mayChange(path) && !at && path !== session.path;
    return [
        readsAsData && [entry.type === "directory" ? "Download as zip" : "Download", () => download(path, at)],
        readsAsData && !at && ["Get a link", () => offerLink(path)],
        mayChange(path) && at && ["Restore", () => restore(path, entry, at)],
        movable && ["Rename or move", () => move(path)],
        movable && ["Delete", () => remove(path), "bad"]
    ].filter(Boolean);
}

export function menuButton(path, actions, id) {
    return button("⋯", async () => {
        const choices = el("div", {class: "choices"}, actions.map(([label, , tone], index) => el("button", {type: "button", class: tone, value: index}, label)));
        choices.addEventListener("click", event => choices.closest("dialog").close(event.target.value));
        const chosen = await ask(titleOf(path), choices);
        if (chosen) {
            await attempt(actions[chosen][1]);
        }
    }, {id, "aria-label": `More for ${titleOf(path)}`, "aria-haspopup": "dialog"});
}
