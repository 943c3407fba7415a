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

// Changes only what differs, so that an update keeps the focus, a selection and the scroll position.
export function update(parent, wanted) {
    const present = [...parent.childNodes];
    wanted.forEach((node, at) => {
        const old = present[at];
        if (!old) {
            parent.append(node);
        } else if (old.nodeName !== node.nodeName || old.dataset?.post !== node.dataset?.post) {
            old.replaceWith(node);
        } else if (node.nodeType !== Node.TEXT_NODE) {
            updateAttributes(old, node);
            update(old, [...node.childNodes]);
        } else if (old.data !== node.data) {
            old.data = node.data;
        }
    });
    present.slice(wanted.length).forEach(old => old.remove());
}

function updateAttributes(old, node) {
    old.getAttributeNames().filter(name => name !== "open" && !node.hasAttribute(name)).forEach(name => old.removeAttribute(name));
    node.getAttributeNames().filter(name => old.getAttribute(name) !== node.getAttribute(name))
        .forEach(name => old.setAttribute(name, node.getAttribute(name)));
}
