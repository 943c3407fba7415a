// The pages about this server alone. They work while the ledger is away.

import {el} from "./dom.js";
import {bytes, count, duration, number} from "./figures.js";
import {card, failureFilter, filtered, idLink, keyed, long, pageOf, pager, quiet, state, table, time} from "./parts.js";
import {read} from "./server.js";
import {scrubProblem} from "./terms.js";

// Payara's page fails without the name of its tabs.
const BATCH_MONITORING = "/full/batch/batchJobsServer.jsf?target=server&tabSetName=serverInstTabs";

// Each action has a button of its own, so that a second click or key press cannot undo the first.
function actions(path, startText, isUnderWay) {
    const button = (action, text, enabled) =>
        el("button", {type: "button", "data-key": action, "data-post": `jobs/${path}/${action}`, "aria-disabled": String(!enabled)}, text);
    return el("span", {class: "actions"}, button("restart", startText, !isUnderWay), button("stop", "Stop", isUnderWay));
}

export async function jobsPage(query) {
    const [jobs, host] = await Promise.all([read("jobs"), read("host")]);
    const rebuilds = filtered(query, jobs.rebuilds, ({task: {report}}) => report.status === "error" || report.bad_sources.length > 0);
    const scrubs = filtered(query, jobs.scrubs, ({report}) => report.damaged > 0);
    const findings = scrubs.flatMap(({blobber, report}) => report.findings.map(finding => ({blobber, ...finding})));
    return [
        el("h1", {}, "Jobs on this server"),
        quiet("A stopped job ends at its next checkpoint, and stays so until you restart it, or the server restarts. ", batchMonitoring(host.admin_url)),
        failureFilter(query, "rebuilds", "scrubs", "findings"),
        card("Rebuilds", table("Rebuilds", ["Blobber", "Allocation", "Started", "Execution", "State", "Rebuilt", "Trouble", ""],
            pageOf(query, "rebuilds", rebuilds).map(rebuildRow)), pager(query, "rebuilds", rebuilds.length)),
        card("Scrubs", table("Scrubs", ["Blobber", "Started", "Execution", "State", "Read", "Damaged", ""],
            pageOf(query, "scrubs", scrubs).map(scrubRow)), pager(query, "scrubs", scrubs.length)),
        findings.length > 0 && card("What the latest scrubs found", table("Findings", ["Blobber", "Allocation", "Path", "Problem"],
            pageOf(query, "findings", findings).map(found => [
                found.blobber, idLink("allocation", found.allocation_id), long(found.path), scrubProblem(found.problem)])),
            pager(query, "findings", findings.length))];
}

function batchMonitoring(adminUrl) {
    return adminUrl
        ? [el("a", {href: adminUrl + BATCH_MONITORING}, "Payara's batch monitoring"),
            " has more on each execution; it opens only on the server itself, once you are logged in there."]
        : ["Payara's batch monitoring is closed; ", el("code", {}, "shardproof console --open-admin"), " opens it."];
}

function rebuildRow({blobber, task}) {
    const {report} = task;
    const path = `${blobber}/rebuild/${report.repair_id}`;
    const trouble = [report.error, ...report.bad_sources.map(source => `${source} sent bad blocks`)].filter(Boolean).join("; ");
    const stopped = report.status === "handling" ? "stopping" : "stopped";
    return keyed(path, [
        blobber, idLink("allocation", task.allocation_id), task.started_at > 0 && time(task.started_at), report.execution_id || "",
        state(task.paused ? stopped : report.status), `${count(report.rebuilt, "shard")}, ${bytes(report.bytes)}`, !task.paused && trouble && long(trouble),
        !task.closed && report.status !== "success" && actions(path, "Restart", !task.paused && report.status !== "error")]);
}

function scrubRow({blobber, started_at: startedAt, paused, report}) {
    return keyed(blobber, [
        blobber, report.run > 0 && time(startedAt), report.execution_id || "", state(report.run === 0 ? "not_run" : paused ? "stopped" : report.status),
        `${count(report.shards, "shard")}, ${bytes(report.bytes)}`, number(report.damaged),
        actions(`${blobber}/scrub`, paused ? "Restart" : "Scrub now", !paused && !["success", "error"].includes(report.status))]);
}

export async function timersPage(query) {
    const host = await read("host");
    const timers = filtered(query, host.timers, timer => timer.failures > 0).sort((a, b) => (b.failure !== "") - (a.failure !== ""));
    const nodes = filtered(query, host.nodes, node => !node.up);
    return [
        el("h1", {}, "Timers on this server"),
        failureFilter(query, "timers", "nodes"),
        card("Timers", table("Timers", ["Node", "Timer", "Every", "Last ran", "Took", "Failures", "Trouble"], pageOf(query, "timers", timers).map(timer => [
            timer.node, timer.name, duration(timer.period_millis), timer.last_run > 0 ? duration(host.now - timer.last_run) + " ago" : "Not yet",
            duration(timer.took_millis), number(timer.failures), timer.failure && el("span", {class: "bad"}, long(timer.failure))])),
            pager(query, "timers", timers.length)),
        card("Health", healthTable(pageOf(query, "nodes", nodes)), pager(query, "nodes", nodes.length))];
}

export const healthTable = nodes => table("Health", ["Node", "Role", "State", "Problem"],
    nodes.map(node => [node.name, node.role, state(node.up ? "up" : "down"), node.problem && long(node.problem)]));
