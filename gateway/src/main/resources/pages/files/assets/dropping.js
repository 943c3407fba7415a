// Finds the files that were dropped or chosen. Each has its path from the folder on, and an empty folder has no file.

import {titleOf} from "./places.js";
import {upload} from "./uploads.js";
import {announce, attempt} from "./widgets.js";

const NAMELESS = "it has an entry whose name the browser cannot read; use 'shardproof put'";

const promised = call => new Promise((resolve, reject) => call(resolve, reject));

// A reader gives a large folder's entries a hundred at a time.
async function collect(entry, found) {
    const name = entry.fullPath.slice(1);
    if (entry.isFile) {
        found.push({name, file: await promised(entry.file.bind(entry))});
        return;
    }
    const reader = entry.createReader();
    const before = found.length;
    for (let some; (some = await promised(reader.readEntries.bind(reader))).length > 0;) {
        await Promise.all(some.map(inner => collectOrNote(inner, found)));
    }
    if (found.length === before) {
        found.push({name});
    }
}

async function collectOrNote(entry, found) {
    const own = [];
    await collect(entry, own).catch(() => own.push({name: entry.fullPath.slice(1), problem: entry.name ? "the browser cannot read it" : NAMELESS}));
    own.forEach(item => found.push(item));
}

// A drop's items can be asked for only before the first wait.
async function dropped(transfer) {
    const found = [];
    await Promise.all([...transfer.items].filter(item => item.kind === "file").map(item => {
        const entry = item.webkitGetAsEntry();
        return entry ? collectOrNote(entry, found) : found.push({name: item.getAsFile().name, file: item.getAsFile()});
    }));
    return found;
}

// Chromium makes a slash of each backslash in this path, but not in the name.
const pathOf = file => file.webkitRelativePath.slice(0, -file.name.length) + file.name;

// The function gives the folder that is shown, if it takes files.
export function acceptFiles(target) {
    const overlay = document.getElementById("drop");
    const hasFiles = event => event.dataTransfer.types.includes("Files");
    addEventListener("dragover", event => {
        if (hasFiles(event)) {
            event.preventDefault();
            event.dataTransfer.dropEffect = target() ? "copy" : "none";
            overlay.textContent = target() ? `Drop to upload to ${titleOf(target())}` : "";
            overlay.hidden = !target();
        }
    });
    addEventListener("dragleave", event => overlay.hidden ||= event.relatedTarget === null);
    addEventListener("drop", event => {
        const folder = target();
        overlay.hidden = true;
        if (hasFiles(event)) {
            event.preventDefault();
            if (folder) {
                announce("Looking through what you dropped…");
                attempt(async () => upload(folder, await dropped(event.dataTransfer).finally(() => announce(""))));
            }
        }
    });
    document.querySelectorAll("input[type=file]").forEach(input => input.addEventListener("change", () => {
        const chosen = [...input.files].map(file => ({name: pathOf(file), file}));
        input.value = "";
        attempt(() => upload(target(), chosen));
    }));
}
