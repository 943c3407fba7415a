import {auditCharts} from "./charts.js";
import {el} from "./dom.js";
import {bytes, count, duration, number, words} from "./figures.js";
import {card, halfCard, idLink, link, margin, offsetOf, pageOf, pager, quiet, state, table, toneOfLosses} from "./parts.js";
import {ledger, read} from "./server.js";

export async function overviewPage(query) {
    const [status, safety, rebuilds, charts] = await Promise.all(
        [ledger("status"), ledger("overview/safety"), runningRebuilds(query), auditCharts(query)]);
    const alerts = [
        ...status.alerts.map(alert => alert.message),
        ...status.warnings.map(warning => [idLink("allocation", warning.allocation), " " + warning.message])];
    return [
        verdict(status, safety.bands),
        quiet(`${count(status.files, "file")} on ${count(status.blobbers.length, "blobber")}, as of round ${number(status.round)}.`),
        halfCard("Files, by the losses that they can still take",
            table("Files", ["Safety", "Files", "Share"], safety.bands.map(band => [
                margin(band.losses), number(band.files),
                el("progress", {class: toneOfLosses(band.losses), max: status.files, value: band.files, "aria-label": "Share of all files"})]),
                "No file is stored yet."),
            safety.unrecorded > 0 && quiet(`Not counted: the files in ${count(safety.unrecorded, "allocation")} of Züs clients.`)),
        halfCard("Nodes", table("Nodes", ["State", "Blobbers", "Validators"], byState(status))),
        card("Alerts",
            alerts.length === 0 ? quiet("None.") : el("ul", {class: "bad"}, pageOf(query, "alerts", alerts).map(alert => el("li", {}, alert))),
            pager(query, "alerts", alerts.length)),
        rebuilds,
        charts];
}

function verdict(status, bands) {
    const say = (tone, text) => el("h1", {class: tone}, text);
    if (status.alerts.some(alert => alert.kind === "ledger_stalled")) {
        return say("bad", "Not known: the ledger has stopped making rounds");
    } else if (bands.length === 0) {
        return say("quiet", "Nothing is stored yet");
    }
    const {losses, files} = bands[0];
    if (losses < 0) {
        return say("bad", `${count(files, "file")} cannot be read right now`);
    } else if (losses === 0) {
        return say("bad", `At risk: one more loss would put ${count(files, "file")} out of reach`);
    }
    return status.degraded > 0
        ? say("warn", `Safe, with less to spare: every file can lose ${count(losses, "more node")}`)
        : say("good", `Your data is safe: every file can lose ${count(losses, "node")}`);
}

function byState({blobbers, validators}) {
    return [...new Set([...blobbers, ...validators].map(node => node.state))].sort().map(name => [
        link("nodes", {state: name}, state(name)),
        ...[blobbers, validators].map(nodes => number(nodes.filter(node => node.state === name).length))]);
}

async function runningRebuilds(query) {
    const {total, rebuilds} = await ledger("overview/rebuilds", {offset: offsetOf(query, "rebuilds")});
    const rows = await Promise.all(rebuilds.map(async rebuild => [
        [idLink("allocation", rebuild.order.allocation_id), ` slot ${rebuild.order.slot}`],
        link("node", {id: rebuild.target.id}, rebuild.target.name),
        words(rebuild.order.reason),
        ...await progress(rebuild)]));
    return card("Running rebuilds", table("Rebuilds", ["Slot", "On", "Reason", "Progress", "Time left"], rows), pager(query, "rebuilds", total));
}

async function progress(rebuild) {
    if (rebuild.verifying) {
        return ["Rebuilt; has yet to pass a challenge", ""];
    }
    const told = await read("progress", {blobber: rebuild.target.id, repair: rebuild.order.id}).catch(() => undefined);
    if (!told) {
        return ["No word from its blobber yet", ""];
    }
    const done = Math.min(told.bytes, rebuild.bytes);
    const left = told.bytes_per_second > 0 ? "About " + duration(Math.ceil((rebuild.bytes - done) / told.bytes_per_second) * 1000) : "Not known";
    return [
        [el("progress", {max: rebuild.bytes, value: done, "aria-label": "Rebuilt"}), `${bytes(done)} of ${bytes(rebuild.bytes)}`],
        told.status === "error" ? "Interrupted" : left];
}
