import {auditCharts} from "./charts.js";
import {el} from "./dom.js";
import {PROGRESS_STEP, bytes, count, duration, number, timeLeft} from "./figures.js";
import {card, halfCard, idLink, keyed, link, margin, offsetOf, pageOf, pager, quiet, state, table, toneOfLosses} from "./parts.js";
import {ledger, read} from "./server.js";
import {repairReason} from "./terms.js";

const TONES = {empty: "quiet", safe: "good", local: "good", degraded: "warn", unchecked: "warn"};

// The verdict is the ledger's, which `status` prints too.
export async function overviewPage(query) {
    const [status, backups, waiting, rebuilds, charts] = await Promise.all([
        ledger("status"), ledger("overview/backups"), read("waiting"), runningRebuilds(query), auditCharts(query)]);
    const {verdict} = status.safety;
    const alerts = [
        ...status.alerts.map(alert => alert.message),
        ...status.warnings.map(warning => [idLink("allocation", warning.allocation), " " + warning.message])];
    return [
        el("h1", {class: TONES[verdict.state] ?? "bad"}, verdict.message),
        quiet(`${count(status.files, "stored object")} on ${count(status.blobbers.length, "blobber")}, as of round ${number(status.round)}.`),
        quiet(lastBackup(backups)),
        waiting.nodes.length > 0 && el("p", {}, link("nodes", {}, `Waiting to be admitted: ${count(waiting.nodes.length, "node")}`)),
        halfCard("Stored objects, by the losses that they can still take", margins(status)),
        halfCard("Nodes", table("Nodes", ["State", "Blobbers", "Validators"], byState(status))),
        card("Alerts",
            alerts.length === 0 ? quiet("None.") : el("ul", {class: "bad"}, pageOf(query, "alerts", alerts).map(alert => el("li", {}, alert))),
            pager(query, "alerts", alerts.length)),
        rebuilds,
        charts];
}

function lastBackup({latest, keepers}) {
    return latest
        ? `The ledger's last good backup is ${duration(Math.max(0, Date.now() - latest.time))} old, `
            + (keepers.length > 0 ? `with copies on ${keepers.join(", ")}.` : "and only on its own server.")
        : "The ledger has yet to make a backup.";
}

function margins({files, safety}) {
    const rows = (bands, noun) => bands.map(band => [
        margin(band.losses, noun), number(band.files),
        el("progress", {class: toneOfLosses(band.losses), max: files, value: band.files, "aria-label": "Share of all objects"})]);
    return [
        table("Objects by blobbers", ["In blobbers", "Objects", "Share"], rows(safety.bands, "blobber"), "Nothing is stored yet."),
        safety.local
            ? quiet("This is the local network. All its nodes are on one machine, so nothing survives the loss of that.")
            : files > 0 && table("Objects by machines", ["In machines", "Objects", "Share"], rows(safety.machine_bands, "machine")),
        safety.unchecked > 0 && el("p", {class: "warn"}, `No recent check backs these figures for ${count(safety.unchecked, "stored object")}.`),
        files > 0 && quiet("An object is a pack of a volume, which can hold many files, or one file of a plain allocation. Empty ones are not counted."),
        safety.unrecorded > 0 && quiet(`Not counted: the files in ${count(safety.unrecorded, "allocation")} of Züs clients.`)];
}

function byState({blobbers, validators}) {
    return [...new Set([...blobbers, ...validators].map(node => node.state))].sort().map(name => [
        link("nodes", {state: name}, state(name)),
        ...[blobbers, validators].map(nodes => number(nodes.filter(node => node.state === name).length))]);
}

async function runningRebuilds(query) {
    const {total, rebuilds} = await ledger("overview/rebuilds", {offset: offsetOf(query, "rebuilds")});
    const named = node => link("node", {id: node.id}, node.name);
    const rows = await Promise.all(rebuilds.map(async rebuild => keyed(rebuild.order.id, [
        [idLink("allocation", rebuild.order.allocation_id), ` slot ${rebuild.order.slot}`],
        [named(rebuild.from), " " + repairReason(rebuild.order.reason)],
        named(rebuild.target),
        ...await progress(rebuild)])));
    return card("Running rebuilds", table("Rebuilds", ["Slot", "Why", "Rebuilt on", "Progress", "Time left"], rows), pager(query, "rebuilds", total));
}

// The size of the slot says nothing of how much such a repair has to do.
const isCatchUp = order => ["missed_commit", "missing_files"].includes(order.reason) && order.from_id === order.target_id;

async function progress(rebuild) {
    const stalled = rebuild.stalled && el("span", {class: "state bad"}, "Stalled");
    if (rebuild.verifying) {
        return ["Rebuilt; has yet to pass a challenge", stalled];
    }
    const told = await read("progress", {blobber: rebuild.target.id, repair: rebuild.order.id}).catch(() => undefined);
    if (!told) {
        return ["No word from its blobber yet", stalled];
    }
    const halt = stalled || {pending: "Not started", error: "Interrupted"}[told.status];
    if (isCatchUp(rebuild.order)) {
        return ["Fetching what it missed", halt ?? "Not known"];
    }
    const done = Math.min(told.bytes, rebuild.bytes);
    return [
        rebuild.bytes < PROGRESS_STEP ? `Rebuilding ${bytes(rebuild.bytes)}`
            : [el("progress", {max: rebuild.bytes, value: done, "aria-label": "Rebuilt"}), `${bytes(done)} of ${bytes(rebuild.bytes)}`],
        halt ?? timeLeft(rebuild.bytes, told)];
}
