import {el} from "./dom.js";
import {bytes, count, credits, moment, number} from "./figures.js";
import {
    card, facts, failureFilter, halfCard, idLink, link, long, margin, nodeLink, offsetOf, pageOf, pager, quiet, state, table, toneOf, wantsFailures
} from "./parts.js";
import {ledger, nodesById, read} from "./server.js";
import {repairReason, stateName} from "./terms.js";

const slotName = slot => slot < 0 ? "P" : String(slot);

export async function allocationsPage(query) {
    const [{total, allocations}, nodes, {local}] = await Promise.all([
        ledger("overview/allocations", {unhealthy: wantsFailures(query), offset: offsetOf(query, "from")}), nodesById(), ledger("overview/safety")]);
    const involved = new Set(allocations.flatMap(allocation => allocation.slots.flatMap(slot => [slot.blobber_id, slot.target])));
    const columns = [...nodes.keys()].filter(id => involved.has(id));
    return [
        el("h1", {}, "Allocations"),
        failureFilter(query, "from"),
        card("Where the slots are",
            table("Slots by node", ["Allocation", ...columns.map(id => nodeLink(nodes, id)), ""], allocations.map(allocation => [
                [idLink("allocation", allocation.id), ` ${allocation.data}+${allocation.parity}, ${bytes(allocation.bytes)}`],
                ...columns.map(id => cell(allocation, id)),
                weakest(allocation, local)]), "None.", "map"),
            pager(query, "from", total),
            quiet("A number is a slot, and P the primary. ! marks one that is not healthy, and → the node that is rebuilding it."))];
}

// The local network is one machine, which the overview says once.
function weakest({bands, machine_bands: machineBands, unchecked}, local) {
    return bands.length > 0 && [
        el("div", {}, margin(bands[0].losses)),
        !local && bands[0].losses >= 0 && el("div", {}, margin(machineBands[0].losses, "machine")),
        unchecked > 0 && el("div", {class: "state warn"}, `${count(unchecked, "stored object")} not checked lately`)];
}

function cell(allocation, id) {
    const held = allocation.slots.find(slot => slot.blobber_id === id);
    const coming = allocation.slots.find(slot => slot.target === id);
    if (held) {
        return el("span", {class: "slot " + toneOf(held.state), title: stateName(held.state)}, slotName(held.slot), held.state !== "healthy" && "!");
    }
    return coming && el("span", {class: "slot coming warn", title: "being rebuilt here"}, "→", slotName(coming.slot));
}

export async function allocationPage(query) {
    const id = query.get("id") ?? "";
    const [found, {allocations: [summary]}, {repairs}, nodes, host, {local}] = await Promise.all([
        ledger("allocation", {allocation: id}), ledger("overview/allocations", {allocation: id}), ledger("repairs", {allocation: id}),
        nodesById(), read("host"), ledger("overview/safety")]);
    return [
        el("h1", {}, "Allocation ", el("code", {}, id.slice(0, 12))),
        halfCard("Terms", facts([
            ["State", state(found.state)],
            ["Layout", `${found.data_shards}+${found.parity_shards}`],
            summary && ["Contents", summary.encrypted ? "Encrypted" : "Not encrypted by the client"],
            summary && ["Room", `${bytes(summary.bytes)} used of ${bytes(found.size)}`],
            summary?.bands.length > 0 && ["Weakest object", weakest(summary, local)],
            ["Paid until", moment(found.expiration_date * 1000) + (found.auto_renew ? ", and renews itself" : "")],
            ["Write pool", credits(found.write_pool) + " credits"],
            ["Owner", el("code", {}, found.owner_id)]])),
        halfCard("Slots", table("Slots", ["Slot", "Blobber", "Machine", "State", "Passed", "Failed"], found.blobber_details.map(slot => [
            slotName(slot.slot), nodeLink(nodes, slot.blobber_id), summary?.slots.find(place => place.slot === slot.slot).failure_domain, state(slot.state),
            number(slot.stats.num_success_challenges), number(slot.stats.num_failed_challenges)]))),
        card("Stored objects", await files(query, found, host, local)),
        card("Repairs", table("Repairs", ["Round", "Slot", "Why", "Rebuilt on", "State"], pageOf(query, "repairs", repairs).map(({order, state: stage}) => [
            number(order.round), slotName(order.slot), [nodeLink(nodes, order.from_id), " " + repairReason(order.reason)],
            nodeLink(nodes, order.target_id), state(stage)])),
            pager(query, "repairs", repairs.length))];
}

async function files(query, {id, signed_requests: isRecorded}, host, local) {
    if (!host.hosts_ledger) {
        return quiet("Only the console on the ledger's server lists objects.");
    } else if (!isRecorded) {
        return quiet("A Züs client writes this allocation, so the ledger has no record of its files.");
    }
    const path = query.get("path") || "/";
    const listing = await ledger("overview/entries", {allocation: id, path, offset: offsetOf(query, "files")})
        .catch(failure => failure.kind === "absent" ? undefined : Promise.reject(failure));
    const names = path.split("/").filter(Boolean);
    const nameOf = entry => entry.path.slice(entry.path.lastIndexOf("/") + 1);
    return [
        el("p", {}, link("allocation", {id}, "Top"),
            names.map((name, at) => [" / ", link("allocation", {id, path: "/" + names.slice(0, at + 1).join("/")}, el("bdi", {}, name))])),
        listing ? table("Stored objects", ["Name", "Size", "Safety"], listing.entries.map(entry => [
            entry.directory ? link("allocation", {id, path: entry.path}, long(nameOf(entry) + "/")) : long(nameOf(entry)),
            bytes(entry.size),
            el("span", {class: "row"}, margin(entry.losses), !local && entry.losses >= 0 && margin(entry.machine_losses, "machine"))]),
            listing.total === 0 ? "This folder is empty." : "There are no more.")
            : el("p", {class: "bad"}, "There is no such folder. It may have been moved or deleted."),
        listing && pager(query, "files", listing.total)];
}
