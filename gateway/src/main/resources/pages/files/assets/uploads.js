// Sends files, and shows how far they are. Small ones go many to a request, so that they share a commit.

import {el} from "/console/assets/dom.js";
import {bytes, count} from "/console/assets/figures.js";
import {quiet} from "/console/assets/parts.js";
import {readable, refresh, session} from "./places.js";
import {address, headers, post, UNREACHABLE} from "./server.js";
import {ask, button} from "./widgets.js";

const AT_ONCE = 3;
const BATCH_FILES = 250;
const BATCH_BYTES = 8 * 1024 ** 2;
const NAMES_PER_QUESTION = 500;
const SHOWN_FAILURES = 100;
const CHANGED = "it cannot be read, or has changed since you chose it";

const panel = document.getElementById("uploads");
const title = el("h2", {role: "status"});
const tools = el("div", {class: "tools"});
const bar = el("progress", {"aria-label": "Sent"});
const figures = quiet();
const problems = el("ul", {class: "bad"});
panel.append(el("div", {class: "bar"}, title, tools), bar, figures, problems);

const waiting = [];
// Each request in progress, with the bytes that it has sent.
const running = new Map();
let tally;

const sizeOf = item => item.file?.size ?? 0;
const filesIn = items => items.filter(item => item.file).length;
const bytesOf = items => items.reduce((sum, item) => sum + sizeOf(item), 0);
const isBusy = () => waiting.length + running.size > 0;

addEventListener("beforeunload", event => isBusy() && event.preventDefault());

async function existing(folder, names) {
    const found = [];
    for (let from = 0; from < names.length; from += NAMES_PER_QUESTION) {
        found.push(...await post("existing", {path: folder}, {names: names.slice(from, from + NAMES_PER_QUESTION)}));
    }
    return new Set(found);
}

export async function upload(folder, chosen) {
    const taken = await existing(folder, chosen.filter(item => item.file).map(item => item.name));
    const [first] = taken;
    const answer = taken.size === 0 || await ask(
        taken.size === 1 ? `${readable(first)} is here already` : `${count(taken.size, "file")} are here already`,
        [taken.size > 1 && el("p", {}, `One is ${readable(first)}.`),
            quiet(session.access === "read_write" ? "What you replace stays in history." : "Your key can only add files.")],
        {label: "Skip", kind: ""}, ...session.access === "read_write" ? [{label: "Replace"}] : []);
    if (answer) {
        enqueue(chosen.filter(item => answer === "Replace" || !taken.has(item.name)).map(item => ({...item, folder, replace: taken.has(item.name)})));
    }
}

// Failures stay on show until they are dismissed or tried again.
function enqueue(items) {
    if (items.length === 0) {
        return;
    } else if (!isBusy()) {
        tally = {files: 0, bytes: 0, stored: 0, sent: 0, failed: tally?.failed ?? [], stopped: false};
        tools.replaceChildren(button("Stop", stop));
    }
    tally.files += filesIn(items);
    tally.bytes += bytesOf(items);
    let batch;
    for (const item of [...items].sort((one, other) => one.replace - other.replace)) {
        if (item.problem) {
            tally.failed.push({item, problem: item.problem});
        } else if (batch?.length < BATCH_FILES && batch[0].folder === item.folder && batch[0].replace === item.replace && bytesOf(batch) + sizeOf(item) <= BATCH_BYTES) {
            batch.push(item);
        } else {
            waiting.push(batch = [item]);
        }
    }
    goOn();
}

function goOn() {
    while (running.size < AT_ONCE && waiting.length > 0) {
        send(waiting.shift());
    }
    show();
    if (!isBusy()) {
        const again = tally.failed.map(failure => failure.item).filter(item => !item.problem);
        tools.replaceChildren(...again.length > 0 ? [button("Try again", () => {
            tally.failed = tally.failed.filter(failure => failure.item.problem);
            enqueue(again);
        })] : [], button("Close", () => {
            tally.failed = [];
            panel.hidden = true;
        }));
        refresh();
    }
}

function body(batch) {
    const manifest = new Blob([JSON.stringify({items: batch.map(item =>
        ({name: item.name, directory: !item.file, size: sizeOf(item), modified: item.file?.lastModified ?? 0}))})]);
    const length = new DataView(new ArrayBuffer(4));
    length.setUint32(0, manifest.size);
    return new Blob([length, manifest, ...batch.map(item => item.file ?? "")]);
}

// A file that has gone since it was chosen passes for empty, and one that has changed fails its whole request. To look at each
// takes longer than to send it, so those that are not empty are looked at only if they are in doubt.
async function unchanged(items, inDoubt) {
    const opens = file => (file.size > 0 ? file.slice(0, 1) : file).arrayBuffer().then(() => true, () => false);
    const intact = await Promise.all(items.map(({file}) => !file || (file.size > 0 && !inDoubt) || opens(file)));
    items.filter((item, index) => !intact[index]).forEach(item => tally.failed.push({item: {...item, problem: CHANGED}, problem: CHANGED}));
    return items.filter((item, index) => intact[index]);
}

// Only XMLHttpRequest says how much it has sent.
async function send(items, inDoubt = items.length === 1) {
    const request = new XMLHttpRequest();
    running.set(request, 0);
    const batch = await unchanged(items, inDoubt);
    request.open("POST", address("upload", {path: items[0].folder, replace: items[0].replace}));
    request.responseType = "json";
    Object.entries(headers()).forEach(([name, value]) => request.setRequestHeader(name, value));
    request.upload.addEventListener("progress", event => {
        if (running.has(request) && event.total > 0) {
            running.set(request, Math.floor(bytesOf(batch) * event.loaded / event.total));
            show();
        }
    });
    request.addEventListener("loadend", () => {
        running.delete(request);
        if (request.status === 0 && !inDoubt && !tally.stopped && batch.length > 0) {
            send(batch, true);
            return;
        }
        tally.sent += bytesOf(items);
        batch.forEach((item, index) => {
            const problem = request.status === 200 && request.response ? request.response[index]
                : request.response?.error ?? `it changed while it was sent, or ${UNREACHABLE}`;
            if (problem === "") {
                tally.stored += filesIn([item]);
            } else if (!tally.stopped) {
                tally.failed.push({item, problem});
            }
        });
        goOn();
    });
    request.send(body(batch));
    if (tally.stopped) {
        request.abort();
    }
}

function stop() {
    tally.stopped = true;
    waiting.length = 0;
    [...running.keys()].forEach(request => request.abort());
}

// A file counts as stored only once the gateway has said so.
function show() {
    const {files, stored, failed, stopped} = tally;
    const sent = [...running.values()].reduce((sum, some) => sum + some, tally.sent);
    const ended = stopped ? "Stopped" : failed.length > 0 ? `${count(failed.length, "file")} not stored` : "Upload finished";
    const headline = isBusy() ? "Uploading" : ended;
    if (title.textContent !== headline) {
        title.textContent = headline;
    }
    Object.assign(bar, {max: tally.bytes + files + 1, value: sent + stored, hidden: !isBusy()});
    figures.textContent = `${stored.toLocaleString("en")} of ${count(files, "file")} stored` + (isBusy() ? `, ${bytes(sent)} of ${bytes(tally.bytes)} sent` : "");
    problems.replaceChildren(...failed.slice(0, SHOWN_FAILURES).map(({item, problem}) => el("li", {}, `${readable(item.name)}: ${problem}`)));
    panel.hidden = false;
}
