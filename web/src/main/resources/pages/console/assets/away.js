// What stands in for a page that cannot be read.

import {el} from "./dom.js";
import {healthTable} from "./host.js";
import {card, link, quiet} from "./parts.js";
import {read} from "./server.js";

export async function awayPage(failure) {
    const heading = text => el("h1", {class: "bad"}, text);
    const again = quiet("This page tries again by itself.");
    if (failure.kind === "server") {
        return [heading("Not known: this server does not answer"), quiet("On the server, ", el("code", {}, "shardproof doctor"), " looks for the cause."), again];
    } else if (failure.kind === "ledger") {
        const down = await read("host").then(host => host.nodes.filter(node => !node.up), () => []);
        return [
            heading("Not known: the ledger does not answer"),
            el("p", {}, "Reads, writes, checks and repairs all need it. This server's ",
                link("jobs", {}, "jobs"), " and ", link("timers", {}, "timers"), " can still be seen."),
            down.length > 0 && card("Nodes on this server that are down", healthTable(down)),
            again];
    }
    return [heading(failure.kind === "absent" ? "Not found" : "This page cannot be shown"), el("p", {}, link("", {}, "Go to the overview"))];
}
