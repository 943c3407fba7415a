// Shows the page that the address names, and keeps it current.

import {allocationPage, allocationsPage} from "./allocations.js";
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
let refusal = "";

async function refresh() {
    const turn = ++latest;
    clearTimeout(timer);
    const [name, search] = location.hash.replace(/^#\/?/, "").split(/\?(.*)/s);
    const query = new URLSearchParams(search);
    const page = PAGES.get(name) ?? (async () => [el("h1", {}, "There is no such page")]);
    const [content, failure] = await page(query).then(parts => [parts.flat().filter(Boolean)], error => [undefined, error]);
    if (turn === latest) {
        show(name, `${name}/${query.get("id")}`, content, failure);
        timer = setTimeout(() => document.hidden || refresh(), REFRESH_MILLIS);
    }
}

// Old figures stay in view when an update fails, but must not pass for current ones.
function show(name, subject, content, failure) {
    const moved = subject !== shown;
    if (content || moved) {
        update(main, content ?? []);
    }
    main.classList.toggle("stale", !content);
    const message = failure ? `${failure.message}.${main.children.length > 0 ? " What is shown is out of date." : ""}` : refusal;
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
    const {post: path, action} = event.target.dataset;
    if (path) {
        refusal = await post(`${path}/${action}`).then(() => "", error => error.message);
        refresh();
    }
});
document.querySelector("#skip").addEventListener("click", () => main.focus());
document.querySelector("#logout").addEventListener("click", () => post("logout").then(() => location.assign("/console/login")));
document.addEventListener("visibilitychange", () => document.hidden || refresh());
addEventListener("hashchange", () => {
    refusal = "";
    refresh();
});
refresh();
