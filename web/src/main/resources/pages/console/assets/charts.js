import {el} from "./dom.js";
import {duration, moment, number} from "./figures.js";
import {choice, halfCard, table} from "./parts.js";
import {ledger} from "./server.js";

const SPANS = [[600, "10 min"], [3600, "Hour"], [86400, "Day"], [259200, "3 days"]];
const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM, PERIODS] = [480, 150, 48, 8, 128, 30];

// The ledger's times are whole seconds. A period without answers has 0 too.
const latency = millis => millis > 0 ? duration(millis) : "–";

export async function auditCharts(query, blobber = "") {
    const [seconds] = SPANS.find(([span]) => span === Number(query.get("span"))) ?? SPANS[0];
    const {periods} = await ledger("overview/audits", {blobber, seconds});
    const spans = () => el("nav", {class: "row", "aria-label": "Time shown"},
        SPANS.map(([span, name]) => choice(query, "span", span, name, span === seconds)));
    return [
        halfCard("Challenge outcomes", chart("Challenge outcomes over time", periods, number, true, [
            ["Passed", "good", period => period.passed],
            ["Failed", "bad", period => period.failed],
            ["Undecided", "quiet", period => period.undecided]]), spans()),
        halfCard("Time from challenge to verdict", chart("Latency over time", periods, latency, false, [
            ["Slowest", "quiet", period => period.slowest_millis],
            ["Median", "good", period => period.median_millis]]))];
}

// Bars, stacked or one in front of the other, with the same figures as a table.
function chart(label, periods, format, stacked, series) {
    const heightOf = period => series.map(([, , value]) => value(period)).reduce((a, b) => stacked ? a + b : Math.max(a, b));
    const most = Math.max(0, ...periods.map(heightOf));
    const step = (WIDTH - LEFT) / PERIODS;
    const scale = (BOTTOM - TOP) / Math.max(1, most);
    const bars = periods.map((period, at) => {
        let base = 0;
        return el("g", {},
            el("title", {}, moment(period.time * 1000), series.map(([name, , value]) => `\n${name}: ${format(value(period))}`)),
            series.map(([, tone, value]) => {
                base = (stacked ? base : 0) + value(period);
                return el("rect", {class: tone, x: LEFT + at * step, y: BOTTOM - base * scale, width: step - 2, height: value(period) * scale});
            }));
    });
    return [
        el("svg", {class: "chart", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label},
            [[TOP, most > 0 && format(most)], [BOTTOM, "0"]].map(([y, text]) => [
                el("line", {x1: LEFT, x2: WIDTH, y1: y, y2: y}), el("text", {x: LEFT - 6, y: y + 4, "text-anchor": "end"}, text)]),
            el("text", {x: LEFT, y: HEIGHT - 4}, periods.length > 0 && `From ${moment(periods[0].time * 1000)}`),
            bars),
        el("div", {class: "row"}, series.map(([name, tone]) => el("span", {class: "state " + tone}, name))),
        el("details", {}, el("summary", {}, "Figures"), table(label, ["From", ...series.map(([name]) => name)],
            periods.map(period => [moment(period.time * 1000), ...series.map(([, , value]) => format(value(period)))])))];
}
