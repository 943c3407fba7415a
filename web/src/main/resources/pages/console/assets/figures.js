// Numbers as people read them.

export const number = value => value.toLocaleString("en");
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
export const credits = coins => (coins / 1e10).toLocaleString("en", {maximumSignificantDigits: 7});
export const moment = millis => new Date(millis).toLocaleString(undefined, {dateStyle: "short", timeStyle: "medium"});

export function bytes(value) {
    const unit = Math.max(0, Math.min(6, Math.floor(Math.log2(value) / 10)));
    return unit === 0 ? `${value} B` : `${(value / 1024 ** unit).toFixed(1)} ${"KMGTPE"[unit - 1]}iB`;
}

export function duration(millis) {
    const unit = [[864e5, "d"], [36e5, "h"], [6e4, "min"], [1e3, "s"]].find(([length]) => millis >= length);
    return unit ? `${+(millis / unit[0]).toFixed(1)} ${unit[1]}` : `${Math.max(0, Math.round(millis))} ms`;
}

// A blobber counts a rebuild's progress in these steps, so that it gives no file's size away.
export const PROGRESS_STEP = 1024 ** 2;

// A job's first moments say little about its speed, and after its last byte it still has to build the slot's tree.
export function timeLeft(total, {bytes: done, bytes_per_second: speed, millis}) {
    if (total - done < PROGRESS_STEP) {
        return "Almost done";
    } else if (speed === 0 || millis < (done < total / 20 ? 60e3 : 3e3)) {
        return "Not known yet";
    }
    const minutes = (total - done) / speed / 60;
    return minutes < 1 ? "Under a minute" : "About " + duration(Math.round(minutes) * 60e3);
}

export function losses(value, noun) {
    if (value < 1) {
        return value < 0 ? "Out of reach" : `Can lose no ${noun}`;
    }
    return `Can lose ${count(value, "more " + noun)}`;
}
