// The pages about this server alone. They work while the ledger is away.

import {el} from "./dom.js";
import {bytes, count, duration, number} from "./figures.js";
import {card, idLink, long, pageOf, pager, quiet, state, table, time} from "./parts.js";
import {read} from "./server.js";

const button = (path, action, text) => el("button", {type: "button", "data-post": `jobs/${path}`, "data-action": action}, text);
const standing = (status, paused) => state(paused ? "stopped" : status === "handling" ? "running" : status);

export async function jobsPage(query) {
    const [{scrubs, rebuilds}, host] = await Promise.all([read("jobs"), read("host")]);
    const findings = scrubs.flatMap(({blobber, report}) => report.findings.map(finding => ({blobber, ...finding})));
    return [
        el("h1", {}, "Jobs on this server"),
        quiet("A stopped job ends at its next checkpoint, and stays so until you restart it, or the server restarts. ",
            host.admin_url && [el("a", {href: host.admin_url + "/full/batch/batchJobsServer.jsf?target=server"}, "Payara's batch monitoring"),
                " has every execution; it opens only on the server itself, once you are logged in there."]),
        card("Rebuilds", table("Rebuilds", ["Blobber", "Allocation", "Started", "Execution", "State", "Rebuilt", "Trouble", "Action"],
            pageOf(query, "rebuilds", rebuilds).map(rebuildRow)), pager(query, "rebuilds", rebuilds.length)),
        card("Scrubs", table("Scrubs", ["Blobber", "Started", "Execution", "State", "Read", "Damaged", "Action"],
            pageOf(query, "scrubs", scrubs).map(scrubRow)), pager(query, "scrubs", scrubs.length)),
        findings.length > 0 && card("What the latest scrubs found", table("Findings", ["Blobber", "Allocation", "Path", "Problem"],
            pageOf(query, "findings", findings).map(found => [found.blobber, idLink("allocation", found.allocation_id), long(found.path), found.problem])),
            pager(query, "findings", findings.length))];
}

function rebuildRow({blobber, task}) {
    const {report} = task;
    const path = `${blobber}/rebuild/${report.repair_id}`;
    const trouble = [report.error, ...report.bad_sources.map(source => `${source} sent bad blocks`)].filter(Boolean).join("; ");
    const halted = task.paused || report.status === "error";
    return [
        blobber, idLink("allocation", task.allocation_id), task.started_at > 0 && time(task.started_at), report.execution_id || "",
        standing(report.status, task.paused), `${count(report.rebuilt, "shard")}, ${bytes(report.bytes)}`, !task.paused && trouble && long(trouble),
        !task.closed && report.status !== "success" && (halted ? button(path, "restart", "Restart") : button(path, "stop", "Stop"))];
}

function scrubRow({blobber, started_at: startedAt, paused, report}) {
    const path = `${blobber}/scrub`;
    const idle = report.status === "success";
    return [
        blobber, report.run > 0 && time(startedAt), report.execution_id || "", report.run > 0 ? standing(report.status, paused) : state("not_run"),
        `${count(report.shards, "shard")}, ${bytes(report.bytes)}`, number(report.damaged),
        idle || paused ? button(path, "restart", idle ? "Scrub now" : "Restart") : button(path, "stop", "Stop")];
}

export async function timersPage(query) {
    const host = await read("host");
    const failingFirst = [...host.timers].sort((a, b) => (b.failure !== "") - (a.failure !== ""));
    return [
        el("h1", {}, "Timers on this server"),
        card("Timers", table("Timers", ["Node", "Timer", "Every", "Last ran", "Took", "Failures", "Trouble"], pageOf(query, "timers", failingFirst).map(timer => [
            timer.node, timer.name, duration(timer.period_millis), timer.last_run > 0 ? duration(host.now - timer.last_run) + " ago" : "Not yet",
            duration(timer.took_millis), number(timer.failures), timer.failure && el("span", {class: "bad"}, long(timer.failure))])),
            pager(query, "timers", host.timers.length)),
        card("Health", table("Health", ["Node", "Role", "State", "Problem"], pageOf(query, "nodes", host.nodes).map(node => [
            node.name, node.role, state(node.up ? "up" : "down"), node.problem && long(node.problem)])), pager(query, "nodes", host.nodes.length))];
}
