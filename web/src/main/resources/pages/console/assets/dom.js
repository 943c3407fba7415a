// Pages are built from elements and text nodes, never from markup, so a name is always shown as it is.

const SVG = new Set(["svg", "g", "rect", "line", "text", "title"]);

export function el(tag, attributes, ...children) {
    const element = SVG.has(tag) ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
        if (isShown(value)) {
            element.setAttribute(name, value);
        }
    }
    element.append(...children.flat(Infinity).filter(isShown));
    return element;
}

const isShown = value => value !== undefined && value !== null && value !== false;

// Changes only what differs, so that an update keeps the focus, a selection and the scroll position. A node is reused only
// for the same thing, so a link or a button never comes to mean another, and a row that moves takes the focus with it.
export function update(parent, wanted) {
    const present = [...parent.childNodes];
    const unused = new Map(present.map(old => [identity(old), []]));
    present.forEach(old => unused.get(identity(old)).push(old));
    const next = wanted.map(node => reuse(unused.get(identity(node))?.shift(), node));
    for (const old of [...unused.values()].flat()) {
        if (old.nodeName === "TR" && old.dataset.key && hasFocus(old)) {
            // Newer rows have pushed it off the list. It stays at the end until the user moves on.
            old.className = "stale";
            next.push(old);
        } else {
            old.remove();
        }
    }
    arrange(parent, next);
}

const hasFocus = node => node.contains(document.activeElement);

// A node is known by its key. Without one, a link is known by where it leads, and an item of a list by its links.
function identity(node) {
    const links = node.matches?.("tr, th, li") ? [...node.querySelectorAll("a")] : [node];
    return `${node.nodeName} ${node.dataset?.key ?? links.map(link => link.getAttribute?.("href"))}`;
}

function reuse(old, node) {
    if (old && node.nodeType !== Node.TEXT_NODE) {
        updateAttributes(old, node);
        update(old, [...node.childNodes]);
    } else if (old && old.data !== node.data) {
        old.data = node.data;
    }
    return old ?? node;
}

// To move a node takes the focus from it, so the others move around the one that has it.
function arrange(parent, nodes) {
    let place = parent.firstChild;
    for (const node of nodes) {
        if (node === place || hasFocus(node)) {
            place = node.nextSibling;
        } else {
            parent.insertBefore(node, place);
        }
    }
}

function updateAttributes(old, node) {
    old.getAttributeNames().filter(name => name !== "open" && !node.hasAttribute(name)).forEach(name => old.removeAttribute(name));
    node.getAttributeNames().filter(name => old.getAttribute(name) !== node.getAttribute(name))
        .forEach(name => old.setAttribute(name, node.getAttribute(name)));
}
