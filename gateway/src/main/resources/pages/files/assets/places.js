// Paths, and the addresses of their pages. What is shown is in the address, so Back and bookmarks work.

// Who is logged in: the path that their key reaches, and what it may do there.
export const session = {path: "/", access: ""};

export const mayAdd = () => session.access !== "read_only";
export const mayChange = path => session.access === "read_write" && path !== "/";

export const child = (path, name) => (path === "/" ? "" : path) + "/" + name;
export const parent = path => path.slice(0, path.lastIndexOf("/")) || "/";
export const nameOf = path => path.slice(path.lastIndexOf("/") + 1);
export const titleOf = path => path === "/" ? "All files" : readable(nameOf(path));

// Shows what could not be seen, or could make one name look like another, as the command line does.
export const readable = name => name.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069\udc80-\udcff]/gu, sign => {
    const code = sign.charCodeAt(0);
    return code > 0xff && code < 0xdc00 ? "\\u" + code.toString(16) : "\\x" + (code & 0xff).toString(16).padStart(2, "0");
});

// A path is escaped as in JSON, since an address cannot hold a lone surrogate.
export function href({path, ...rest}) {
    const query = Object.entries({path: JSON.stringify(path).slice(1, -1), ...rest}).filter(([, value]) => value);
    return "#/?" + String(new URLSearchParams(query)).replaceAll("%2F", "/");
}

export function here() {
    const query = Object.fromEntries(new URLSearchParams(location.hash.replace(/^[^?]*/, "")));
    return {...query, path: query.path ? "/" + JSON.parse(`"${query.path}"`).split("/").filter(Boolean).join("/") : session.path};
}

export const refresh = () => dispatchEvent(new Event("refresh"));
