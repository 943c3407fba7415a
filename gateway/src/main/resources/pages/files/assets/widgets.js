// What the pages are made of, beyond the console's parts.

import {el} from "/console/assets/dom.js";
import {readable, refresh} from "./places.js";

const ENOUGH_ROWS = 25;

export const named = name => el("bdi", {}, readable(name));
export const entryLink = (type, name, href) => el("a", {class: "entry " + type, href}, named(name));
export const when = millis => millis === null ? "" : new Date(millis).toLocaleString(undefined, {dateStyle: "medium", timeStyle: "short"});
export const cell = (kind, ...content) => el("td", {class: kind}, content);
export const head = (kind, text) => el("th", {scope: "col", class: kind}, text);
export const buttonsHead = kind => head(kind, el("span", {class: "unseen"}, "Actions"));
export const buttons = (...content) => cell("buttons", el("div", {class: "actions"}, content));

export function button(text, action, attributes = {}) {
    const element = el("button", {type: "button", ...attributes}, text);
    element.addEventListener("click", () => attempt(action));
    return element;
}

export async function attempt(action) {
    try {
        await action();
    } catch (failure) {
        if (failure.status === 401) {
            refresh();
        } else {
            await ask("That did not work", el("p", {role: "alert"}, failure.message));
        }
    }
}

let newsTimer;

export function announce(text) {
    const news = document.getElementById("news");
    news.textContent = text;
    clearTimeout(newsTimer);
    newsTimer = setTimeout(() => news.replaceChildren(), 6000);
}

// Resolves with the label of the choice that was made, or with nothing. It stays open while a choice runs, and if that fails.
export function ask(title, content, ...choices) {
    const problem = el("p", {class: "bad", role: "alert"});
    const close = el("button", {type: "button", autofocus: choices[0]?.kind === "danger" && ""}, choices.some(choice => !choice.stays) ? "Cancel" : "Close");
    const submits = choices.map(choice => el("button", {class: choice.kind ?? "primary"}, choice.label));
    const form = el("form", {}, el("h2", {id: "question"}, title), content, problem, el("div", {class: "actions"}, close, submits));
    const dialog = el("dialog", {"aria-labelledby": "question"}, form);
    close.addEventListener("click", () => dialog.close());
    form.addEventListener("submit", async event => {
        event.preventDefault();
        const choice = choices[Math.max(0, submits.indexOf(event.submitter))];
        submits.forEach(submit => submit.disabled = true);
        try {
            await choice.run?.();
            if (!choice.stays) {
                dialog.close(choice.label);
            }
        } catch (failure) {
            problem.textContent = failure.message;
        } finally {
            submits.forEach(submit => submit.disabled = false);
        }
    });
    document.body.append(dialog);
    dialog.showModal();
    return new Promise(resolve => dialog.addEventListener("close", () => {
        dialog.remove();
        resolve(dialog.returnValue);
    }));
}

// How many pages the table at an address has, so that a change far down in it does not lose one's place.
let opened = {};

// A table that has its first page, and gets more when asked. A scan that has found little goes on by itself while it is shown.
export async function pagedTable({heads, load, row, empty, more = "Show more", address}) {
    const body = el("tbody", {});
    const table = el("table", {class: "files"}, el("thead", {}, el("tr", {}, heads)), body);
    const foot = el("p", {role: "status"});
    const whole = el("div", {}, table, foot);
    const earlier = address && opened.address === address ? opened.pages : 0;
    const mine = opened = {address, pages: 1};

    function add(page, wanted) {
        body.append(...page.items.map(row).filter(Boolean).map(cells => el("tr", {}, cells)));
        table.hidden = body.rows.length === 0;
        foot.className = table.hidden ? "empty" : "more";
        if (!page.next) {
            foot.replaceChildren(...table.hidden ? [empty] : []);
        } else if (body.rows.length < wanted) {
            foot.replaceChildren("Still looking…");
            setTimeout(() => whole.isConnected && loadMore(page.next, wanted), 100);
        } else {
            foot.replaceChildren(button(more, async () => {
                const shown = body.rows.length;
                await loadMore(page.next, shown + 1);
                body.rows[shown]?.querySelector("a, button")?.focus();
            }));
        }
    }

    async function loadMore(after, wanted) {
        foot.replaceChildren("Still looking…");
        try {
            add(await load(after), wanted);
            mine.pages++;
        } catch (failure) {
            foot.replaceChildren(el("span", {class: "bad"}, failure.message), " ", button("Try again", () => loadMore(after, wanted)));
        }
    }

    const first = await load("");
    for (; mine.pages < earlier && first.next; mine.pages++) {
        const {items, next} = await load(first.next);
        Object.assign(first, {items: first.items.concat(items), next});
    }
    add(first, ENOUGH_ROWS);
    return whole;
}
