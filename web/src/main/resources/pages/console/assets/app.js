// Shows the page that the address names, and keeps it current.

import {allocationPage, allocationsPage} from "./allocations.js";
import {awayPage} from "./away.js";
import {availabilityPage, challengePage, challengesPage} from "./challenges.js";
import {el, update} from "./dom.js";
import {jobsPage, timersPage} from "./host.js";
import {nodePage, nodesPage} from "./nodes.js";
import {overviewPage} from "./overview.js";
import {post} from "./server.js";

const PAGES = new Map(Object.entries({
    "": overviewPage, allocations: allocationsPage, allocation: allocationPage, nodes: nodesPage, node: nodePage,
    challenges: challengesPage, challenge: challengePage, availability: availabilityPage, jobs: jobsPage, timers: timersPage}));
const SECTIONS = new Map([["allocation", "allocations"], ["node", "nodes"], ["challenge", "challenges"], ["availability", "challenges"]]);
const REFRESH_MILLIS = 2000;

const main = document.querySelector("main");
const trouble = document.querySelector("#trouble");
let latest = 0;
let timer;
let shown;
let lastRead;
let refusal = "";

async function refresh() {
    const turn = ++latest;
    clearTimeout(timer);
    const [name, search] = location.hash.replace(/^#\/?/, "").split(/\?(.*)/s);
    const query = new URLSearchParams(search);
    const page = PAGES.get(name) ?? (async () => [el("h1", {}, "There is no such page")]);
    const subject = `${name}/${query.get("id")}`;
    const [found, failure] = await page(query).then(parts => [parts], error => [undefined, error]);
    // Old figures can stay in view, but an old verdict on the data's safety cannot.
    const isKept = failure && name !== "" && location.hash === lastRead;
    const content = found ?? (isKept ? undefined : await awayPage(failure));
    if (turn === latest) {
        lastRead = found || isKept ? location.hash : undefined;
        show(name, subject, content?.flat().filter(Boolean), failure);
        timer = setTimeout(() => document.hidden || refresh(), REFRESH_MILLIS);
    }
}

// Without content the old figures stay, but must not pass for current ones.
function show(name, subject, content, failure) {
    const moved = subject !== shown;
    if (moved) {
        main.replaceChildren(...content);
    } else if (content) {
        update(main, content);
    }
    main.ariaBusy = null;
    main.classList.toggle("stale", !content);
    const message = failure ? `${failure.message}.${content ? "" : " What is shown is out of date."}` : refusal;
    trouble.hidden = message === "";
    update(trouble, [new Text(message)]);
    document.title = `${content?.[0].textContent ?? "No answer"} · Shardproof`;
    for (const tab of document.querySelectorAll("header nav a")) {
        tab.ariaCurrent = tab.getAttribute("href") === `#/${SECTIONS.get(name) ?? name}` ? "page" : null;
    }
    if (moved && shown !== undefined) {
        main.focus({preventScroll: true});
        scrollTo(0, 0);
    }
    shown = subject;
}

main.addEventListener("click", async event => {
    const path = event.target.dataset.post;
    // By the second click of a double click, an update may have moved another button under the pointer.
    if (path && event.target.ariaDisabled !== "true" && event.detail < 2) {
        event.target.ariaDisabled = "true";
        refusal = await post(path).then(() => "", error => error.message);
        refresh();
    }
});
document.querySelector("#skip").addEventListener("click", () => main.focus());
document.querySelector("#logout").addEventListener("click", () => post("logout").then(() => location.assign("/console/login")));
document.addEventListener("visibilitychange", () => document.hidden || refresh());
addEventListener("hashchange", () => {
    refusal = "";
    main.ariaBusy = "true";
    if (document.activeElement.closest("tr")) {
        main.focus({preventScroll: true});
    }
    refresh();
});
refresh();
