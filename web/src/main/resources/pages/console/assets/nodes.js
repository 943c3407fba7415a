import {auditCharts} from "./charts.js";
import {el} from "./dom.js";
import {bytes, count, credits, duration, number} from "./figures.js";
import {card, facts, halfCard, idLink, link, long, pageOf, pager, state, table, time} from "./parts.js";
import {ledger, nodesById} from "./server.js";

export async function nodesPage(query) {
    const wanted = query.get("state");
    const shown = [...(await nodesById()).values()].filter(node => !wanted || node.state === wanted);
    return [
        el("h1", {}, "Nodes"),
        card(wanted ? `Those that are ${wanted}` : "Blobbers and validators",
            table("Nodes", ["Name", "Role", "State", "Passed", "Failed", "Stake", "Earned", "Slashed"], pageOf(query, "from", shown).map(node => [
                link("node", {id: node.id}, node.name), node.role, state(node.state), number(node.passed), number(node.failed),
                credits(node.stake), credits(node.earned), credits(node.slashed)])),
            pager(query, "from", shown.length))];
}

export async function nodePage(query) {
    const id = query.get("id") ?? "";
    const [found, {events}, all] = await Promise.all([ledger("getBlobber", {blobber_id: id}), ledger("events", {node: id}), nodesById()]);
    const isBlobber = found.role === "blobber";
    const pool = found.stake_pool_settings;
    return [
        el("h1", {}, found.name),
        el("p", {class: "row"}, state(all.get(id).state), el("span", {}, `A ${found.role} at ${found.url}`),
            isBlobber && link("challenges", {blobber: id}, "Its challenges")),
        halfCard(isBlobber ? "Capacity and earnings" : "Earnings", facts([
            isBlobber && ["Capacity", [el("progress", {max: found.capacity, value: found.allocated, "aria-label": "Allocated"}),
                `${bytes(found.allocated)} allocated of ${bytes(found.capacity)}`]],
            isBlobber && ["Stored", bytes(found.saved_data)],
            ["Stake", `${credits(found.total_stake)} credits, from ${count(found.delegates.length, "delegate")}`],
            ["Earned", credits(found.earned) + " credits"],
            ["Slashed", credits(found.slashed) + " credits"],
            ["Last health check", time(found.last_health_check * 1000)]])),
        halfCard("Settings", facts([
            isBlobber && ["Write price", credits(found.terms.write_price) + " for a GiB and 30 days"],
            isBlobber && ["Read price", credits(found.terms.read_price) + " for a GiB"],
            isBlobber && ["Prices hold for", duration(found.terms.max_offer_seconds * 1000)],
            ["Takes new work", found.admitted && !found.not_available ? "Yes" : "No"],
            ["Failure domain", found.failure_domain],
            ["Stakes", `${credits(pool.min_stake)} to ${credits(pool.max_stake)}, from up to ${count(pool.num_delegates, "wallet")}`],
            ["Service charge", number(pool.service_charge * 100) + "%"],
            ["Delegate wallet", el("code", {}, pool.delegate_wallet)]])),
        card("Standing", table("Standing", ["When", "Round", "What", "Reason", "Evidence"], pageOf(query, "events", events).map(event => [
            time(event.time * 1000), number(event.round), state(event.kind), el("span", {title: event.detail}, long(event.detail.replace(/([0-9a-f]{12})[0-9a-f]{52}/g, "$1…"))),
            event.challenge !== "" && idLink(event.kind === "unavailable_piece" ? "availability" : "challenge", event.challenge)]),
            "Nothing has changed since it registered."),
            pager(query, "events", events.length)),
        isBlobber && await auditCharts(query, id)];
}
