// Shows the page that the address names, or the login.

import {el} from "/console/assets/dom.js";
import {quiet} from "/console/assets/parts.js";
import {acceptFiles} from "./dropping.js";
import {entryPage} from "./entry.js";
import {linksPage} from "./links.js";
import {here, session} from "./places.js";
import {get, logIn, logOut} from "./server.js";
import {attempt, button} from "./widgets.js";

const ACCESS = {read_only: "This key can only read", append_only: "This key can only read and add"};

const header = document.querySelector("header");
const main = document.querySelector("main");
let latest = 0;
let shown = {};

function loginPage() {
    const accessKey = el("input", {id: "access-key", autocomplete: "username", autocapitalize: "off", spellcheck: "false", required: ""});
    const secretKey = el("input", {id: "secret-key", type: "password", autocomplete: "current-password", required: ""});
    const problem = el("p", {class: "bad", role: "alert"});
    const form = el("form", {}, el("label", {for: "access-key"}, "Access key"), accessKey, el("label", {for: "secret-key"}, "Secret key"), secretKey,
        el("button", {class: "primary"}, "Log in"));
    form.addEventListener("submit", event => {
        event.preventDefault();
        logIn(accessKey.value, secretKey.value).then(() => show(true), failure => problem.textContent = failure.message);
    });
    session.access = "";
    return {title: "Log in", focus: accessKey, content: [
        el("h1", {class: "brand"}, el("img", {src: "/console/assets/icon.svg", alt: "", width: 28, height: 28}), "Shardproof files"),
        form, problem, quiet(el("code", {}, "shardproof serve"), " prints the owner's keys.")]};
}

const problemPage = failure => ({title: "Not shown", content: [
    el("h1", {}, "This page cannot be shown"),
    el("section", {}, el("p", {class: "bad", role: "alert"}, failure.message), el("p", {}, button("Try again", () => show(true))))]});

async function load(isLinks) {
    try {
        if (!session.access) {
            Object.assign(session, await get("session"));
        }
        return await (isLinks ? linksPage() : entryPage(here()));
    } catch (failure) {
        return failure.status === 401 ? loginPage() : problemPage(failure);
    }
}

// The focus stays on the same control if the new page has it, and otherwise starts at the page's top.
async function show(isNew) {
    const turn = ++latest;
    const isLinks = location.hash === "#/links";
    main.setAttribute("aria-busy", "true");
    const page = await load(isLinks);
    if (turn !== latest) {
        return;
    }
    const focused = document.activeElement;
    const losesFocus = isNew || main.contains(focused);
    shown = page;
    document.title = `${page.title} · Shardproof`;
    header.hidden = Boolean(page.focus);
    document.getElementById("access").textContent = ACCESS[session.access] ?? "";
    document.getElementById("to-files").ariaCurrent = isLinks ? null : "page";
    document.getElementById("to-links").ariaCurrent = isLinks ? "page" : null;
    main.className = page.focus ? "login" : "";
    main.removeAttribute("aria-busy");
    main.replaceChildren(...page.content.flat().filter(Boolean));
    if (page.focus || losesFocus) {
        (page.focus ?? (main.contains(document.getElementById(focused.id)) ? document.getElementById(focused.id) : main)).focus({preventScroll: true});
    }
    if (isNew) {
        scrollTo(0, 0);
    }
}

addEventListener("hashchange", () => show(true));
addEventListener("refresh", () => show(false));
document.getElementById("skip").addEventListener("click", () => main.focus());
document.getElementById("logout").addEventListener("click", () => attempt(() => logOut().then(() => location.replace("/"))));
acceptFiles(() => shown.dropTarget);
show(false);
