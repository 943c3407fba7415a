import {el} from "./dom.js";
import {bytes, credits, moment, number, words} from "./figures.js";
import {card, facts, halfCard, idLink, link, long, margin, nodeLink, offsetOf, pageOf, pager, quiet, state, table, toneOf} from "./parts.js";
import {ledger, nodesById, read} from "./server.js";

const slotName = slot => slot < 0 ? "P" : String(slot);

export async function allocationsPage(query) {
    const [{total, allocations}, nodes] = await Promise.all([ledger("overview/allocations", {offset: offsetOf(query, "from")}), nodesById()]);
    const involved = new Set(allocations.flatMap(allocation => allocation.slots.flatMap(slot => [slot.blobber_id, slot.target])));
    const columns = [...nodes.keys()].filter(id => involved.has(id));
    return [
        el("h1", {}, "Allocations"),
        card("Where the slots are",
            table("Slots by node", ["Allocation", ...columns.map(id => nodeLink(nodes, id)), ""], allocations.map(allocation => [
                [idLink("allocation", allocation.id), ` ${allocation.data}+${allocation.parity}, ${bytes(allocation.bytes)}`],
                ...columns.map(id => cell(allocation, id)),
                allocation.bands.length > 0 && margin(allocation.bands[0].losses)]), "None.", "map"),
            pager(query, "from", total),
            quiet("A number is a slot, and P the primary. ! marks one that is not healthy, and → the node that is rebuilding it."))];
}

function cell(allocation, id) {
    const held = allocation.slots.find(slot => slot.blobber_id === id);
    const coming = allocation.slots.find(slot => slot.target === id);
    if (held) {
        return el("span", {class: "slot " + toneOf(held.state), title: words(held.state)}, slotName(held.slot), held.state !== "healthy" && "!");
    }
    return coming && el("span", {class: "slot coming warn", title: "being rebuilt here"}, "→", slotName(coming.slot));
}

export async function allocationPage(query) {
    const id = query.get("id") ?? "";
    const [found, {allocations: [summary]}, {repairs}, nodes, host] = await Promise.all([
        ledger("allocation", {allocation: id}), ledger("overview/allocations", {allocation: id}), ledger("repairs", {allocation: id}),
        nodesById(), read("host")]);
    return [
        el("h1", {}, "Allocation ", el("code", {}, id.slice(0, 12))),
        halfCard("Terms", facts([
            ["State", state(found.state)],
            ["Layout", `${found.data_shards}+${found.parity_shards}`],
            summary && ["Contents", summary.encrypted ? "Encrypted" : "Not encrypted by the client"],
            summary && ["Room", `${bytes(summary.bytes)} used of ${bytes(found.size)}`],
            ["Paid until", moment(found.expiration_date * 1000) + (found.auto_renew ? ", and renews itself" : "")],
            ["Write pool", credits(found.write_pool) + " credits"],
            ["Owner", el("code", {}, found.owner_id)]])),
        halfCard("Slots", table("Slots", ["Slot", "Blobber", "State", "Passed", "Failed"], found.blobber_details.map(slot => [
            slotName(slot.slot), nodeLink(nodes, slot.blobber_id), state(slot.state),
            number(slot.stats.num_success_challenges), number(slot.stats.num_failed_challenges)]))),
        card("Files", host.hosts_ledger ? await files(query, id) : quiet("Only the console on the ledger's server lists files.")),
        card("Repairs", table("Repairs", ["Round", "Slot", "From", "To", "Reason", "State"], pageOf(query, "repairs", repairs).map(({order, state: stage}) => [
            number(order.round), slotName(order.slot), nodeLink(nodes, order.from_id), nodeLink(nodes, order.target_id), words(order.reason), stage])),
            pager(query, "repairs", repairs.length))];
}

async function files(query, id) {
    const path = query.get("path") ?? "/";
    const {total, entries} = await ledger("overview/entries", {allocation: id, path, offset: offsetOf(query, "files")});
    const names = path.split("/").filter(Boolean);
    const nameOf = entry => entry.path.slice(entry.path.lastIndexOf("/") + 1);
    return [
        el("p", {}, link("allocation", {id}, "Top"),
            names.map((name, at) => [" / ", link("allocation", {id, path: "/" + names.slice(0, at + 1).join("/")}, el("bdi", {}, name))])),
        table("Files", ["Name", "Size", "Safety"], entries.map(entry => [
            entry.directory ? link("allocation", {id, path: entry.path}, long(nameOf(entry) + "/")) : long(nameOf(entry)),
            bytes(entry.size), margin(entry.losses)])),
        pager(query, "files", total)];
}
