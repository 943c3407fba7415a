// How many more losses a file can take, and where it lies. The ledger is asked after the page is shown.

import {el} from "/console/assets/dom.js";
import {facts, margin, quiet, state, table} from "/console/assets/parts.js";
import {get} from "./server.js";

const PRIMARY = -1;

function later(path, at, element, content) {
    get("margin", {path, at}).then(
        found => element.replaceChildren(el("span", {}, content(found))),
        failure => element.replaceChildren(el("span", {class: "warn"}, "Its safety is not known. ", failure.message)));
    return element;
}

// The local network never survives its machine, which its Safety says in full.
export const safetyInShort = (path, at) => later(path, at, el("span", {}), ({blobbers, machines, local}) =>
    [" · ", blobbers > 0 && machines === 0 && !local ? margin(0, "machine") : margin(blobbers)]);

export const safetyInFull = (path, at) => later(path, at, el("div", {}, quiet("Asking the ledger…")), ({blobbers, machines, local, holders}) => [
    facts([["Blobbers", margin(blobbers)], ["Machines", margin(machines, "machine")]]),
    local && quiet("This is the local network. All its nodes are on one machine, so no file survives the loss of that."),
    table("Where it lies", ["Slot", "Blobber", "Machine", "State"],
        holders.map(holder => [holder.slot === PRIMARY ? "Primary" : holder.slot, holder.blobber, holder.machine, state(holder.state)]))]);
