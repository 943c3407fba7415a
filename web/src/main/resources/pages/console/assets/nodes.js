import {auditCharts} from "./charts.js";
import {el} from "./dom.js";
import {bytes, count, credits, duration, number} from "./figures.js";
import {card, facts, failureFilter, filtered, halfCard, idLink, keyed, link, long, nodeLink, pageOf, pager, quiet, state, table, time, wantsFailures} from "./parts.js";
import {ledger, nodesById, read} from "./server.js";
import {finding} from "./terms.js";

const hasFailed = node => !["online", "draining"].includes(node.state) || node.failed > 0 || node.slashed > 0;
const isFailure = event => !["returned", "cleared", "draining"].includes(event.kind);

export async function nodesPage(query) {
    const wanted = query.get("state");
    const [all, waiting] = await Promise.all([nodesById(), read("waiting")]);
    const shown = filtered(query, [...all.values()], hasFailed).filter(node => !wanted || node.state === wanted);
    return [
        el("h1", {}, "Nodes"),
        waiting.nodes.length > 0 && waitingCard(query, waiting),
        failureFilter(query, "from"),
        card(wanted ? `Those that are ${wanted}` : "Blobbers and validators",
            table("Nodes", ["Name", "Role", "State", "Passed", "Failed", "Stake", "Earned", "Slashed"], pageOf(query, "from", shown).map(node => [
                link("node", {id: node.id}, node.name), node.role, state(node.state), number(node.passed), number(node.failed),
                credits(node.stake), credits(node.earned), credits(node.slashed)])),
            pager(query, "from", shown.length))];
}

function waitingCard(query, {nodes, incomplete}) {
    const isShared = node => nodes.some(other => other.name === node.name && other.id !== node.id);
    return card("Waiting to be admitted",
        quiet("Anybody can ask, under any name. Compare the id with the one that your partner's server has printed."),
        incomplete && el("p", {class: "warn"}, "More nodes ask than this list has room for."),
        table("Waiting", ["Name", "Role", "URL", "Id", ""], pageOf(query, "waiting", nodes).map(node => keyed(node.id + node.role, [
            [node.name, isShared(node) && el("div", {class: "warn"}, "Another asks under this name")],
            node.role, long(node.url), long(el("code", {}, node.id)),
            el("button", {type: "button", "data-post": `waiting/${node.id}/${node.role}/admit`, "aria-disabled": "false"}, "Admit and stake")]))),
        pager(query, "waiting", nodes.length));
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
        standing(query, filtered(query, events, isFailure), all),
        isBlobber && await auditCharts(query, id)];
}

function standing(query, events, nodes) {
    return card("Standing",
        failureFilter(query, "events"),
        table("Standing", ["When", "Round", "What", "Reason", "Credits slashed", "Evidence"], pageOf(query, "events", events).map(event => [
            time(event.time * 1000), number(event.round), state(event.kind), long(event.detail.replace(/([0-9a-f]{12})[0-9a-f]{52}/g, "$1…")),
            event.slashed > 0 && el("span", {class: "bad figure"}, credits(event.slashed)), evidence(event, nodes)]),
            wantsFailures(query) ? "None." : "Nothing has changed since it registered."),
        pager(query, "events", events.length));
}

function evidence({kind, challenge, allocation, sample}, nodes) {
    const line = (...parts) => el("div", {}, parts);
    return [
        challenge && line("Challenge ", idLink(kind === "unavailable_piece" ? "availability" : "challenge", challenge)),
        allocation && line("Allocation ", idLink("allocation", allocation)),
        sample && line(sample.block < 0 ? "A block" : `Block ${number(sample.block)} of a shard`, ` in slot ${sample.slot}`,
            sample.checker && [", checked by ", nodeLink(nodes, sample.checker)]),
        sample?.finding && line(`When the ledger asked, ${finding(sample.finding)}`)];
}
