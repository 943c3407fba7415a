// Shows a file without running it: pictures and recordings in their own elements, and all else, HTML and SVG too, as text.

import {el} from "/console/assets/dom.js";
import {bytes} from "/console/assets/figures.js";
import {quiet} from "/console/assets/parts.js";
import {address, contentAddress, request} from "./server.js";

const TEXT_BYTES = 64 * 1024;
const PICTURE_BYTES = 32 * 1024 ** 2;

const note = sentence => el("p", {class: "empty"}, sentence);
const none = () => note("There is no preview of this file. Download it to open it.");

function decoded(content) {
    const encoding = {0xfffe: "utf-16le", 0xfeff: "utf-16be"}[content[0] << 8 | content[1]] ?? "utf-8";
    return new TextDecoder(encoding).decode(content, {stream: true});
}

async function text(path, at, size) {
    const answer = await request(address("content", {path, at}), {headers: {Range: `bytes=0-${TEXT_BYTES - 1}`}});
    const start = decoded(new Uint8Array(await answer.arrayBuffer()));
    if (start.includes("\0") || start.startsWith("%PDF-") || start.split("\ufffd").length > 2 + start.length / 10) {
        return [none()];
    }
    return [el("pre", {tabindex: 0, role: "group", "aria-label": "Contents"}, start), ...size > TEXT_BYTES ? [quiet(`These are its first ${bytes(TEXT_BYTES)}.`)] : []];
}

export function preview(path, at, {entry, media_type: type}) {
    const box = el("div", {class: "preview"});
    const tag = {image: "img", video: "video", audio: "audio"}[type.split("/")[0]];
    if (entry.size === 0) {
        box.append(note(entry.type === "link" ? "This is a symbolic link." : "This file is empty."));
    } else if (!tag) {
        text(path, at, entry.size).then(shown => box.append(...shown), failure => box.append(el("p", {class: "bad", role: "alert"}, failure.message)));
    } else if (tag === "img" && entry.size > PICTURE_BYTES) {
        box.append(none());
    } else {
        const media = el(tag, {src: contentAddress(path, at), ...tag === "img" ? {alt: "Preview"} : {controls: "", preload: "metadata"}});
        media.addEventListener("error", () => media.replaceWith(none()));
        box.append(media);
    }
    return box;
}
