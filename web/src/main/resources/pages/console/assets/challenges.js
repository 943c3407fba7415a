import {el} from "./dom.js";
import {credits, duration, number} from "./figures.js";
import {PAGE, card, facts, failureFilter, halfCard, idLink, keyed, nodeLink, offsetOf, pager, quiet, state, table, time, wantsFailures} from "./parts.js";
import {Failure, ledger, nodesById, read} from "./server.js";
import {finding, service, stateName, ticketCode, trigger} from "./terms.js";

const STAGES = [["received", "The blobber learnt of it"], ["started", "It began the proof"], ["proved", "The proof was ready"],
    ["validated", "The validators had answered"], ["submitted", "It sent the tickets"], ["closed", "It learnt the outcome"]];

export async function challengesPage(query) {
    const blobber = query.get("blobber") ?? "";
    const paged = async (name, list, filter) =>
        (await ledger(list, {...filter, failed: wantsFailures(query), offset: offsetOf(query, name), limit: PAGE + 1})).challenges;
    const more = (name, found) => pager(query, name, offsetOf(query, name) + found.length, false);
    const [proofs, pieces, nodes] = await Promise.all([paged("proofs", "challenges", {blobber}), paged("pieces", "availabilities"), nodesById()]);
    return [
        el("h1", {}, "Challenges", blobber && [" of ", nodeLink(nodes, blobber)]),
        failureFilter(query, "proofs", "pieces"),
        card("Proofs", table("Proofs", ["Challenge", "Round", "Blobber", "Allocation", "Outcome"], proofs.slice(0, PAGE).map(proof => keyed(proof.id, [
            idLink("challenge", proof.id), number(proof.round_created_at), nodeLink(nodes, proof.blobber_id),
            idLink("allocation", proof.allocation_id), state(proof.outcome ?? "open")]))), more("proofs", proofs)),
        !blobber && card("Availability", table("Availability", ["Challenge", "Round", "Blobber", "Trigger", "Result"],
            pieces.slice(0, PAGE).map(({challenge, result}) => keyed(challenge.id, [
                idLink("availability", challenge.id), number(challenge.round), nodeLink(nodes, challenge.blobber.id),
                trigger(challenge.trigger), state(result ?? "open")]))), more("pieces", pieces))];
}

export async function challengePage(query) {
    const id = query.get("id") || "none";
    const [{challenges: [found]}, nodes] = await Promise.all([ledger("challenges", {challenge: id}), nodesById()]);
    if (!found) {
        throw new Failure("absent", "The ledger has no such challenge, or keeps it no longer");
    }
    const {timings: [timing]} = await read("timing", {blobber: found.blobber_id, challenge: id}).catch(() => ({timings: []}));
    const {payout} = found;
    return [
        el("h1", {}, "Proof challenge ", el("code", {}, id.slice(0, 12))),
        el("p", {class: "row"}, state(found.outcome ?? "open"), nodeLink(nodes, found.blobber_id), idLink("allocation", found.allocation_id)),
        card("Timeline", facts([
            [time(found.created * 1000), `Drawn in round ${number(found.round_created_at)}`],
            ...STAGES.filter(([stage]) => timing?.[stage] > 0).map(([stage, text]) => ["+" + duration(timing[stage] - found.created * 1000), text]),
            found.settled_round > 0 && [`Round ${number(found.settled_round)}`, "Settled"]]),
            quiet(timing ? "The stages between are the blobber's own account." : "The blobber gives no account of its stages.")),
        halfCard("Tickets", table("Tickets", ["Validator", "Verdict", "Reason"], found.validators.map(validator => {
            const ticket = found.tickets.find(given => given.validator_id === validator.id);
            return [nodeLink(nodes, validator.id), ticket ? state(ticket.success ? "accepted" : "refused") : "No ticket", ticketCode(ticket?.code ?? "")];
        }))),
        halfCard("Payout, in credits", facts([
            ["To the blobber", credits(payout.blobber)], ["To validators", credits(payout.validators)],
            ["Forfeited", credits(payout.forfeited)], ["Slashed", credits(payout.slashed)]]))];
}

export async function availabilityPage(query) {
    const [found, nodes] = await Promise.all([ledger("availability", {challenge: query.get("id") ?? ""}), nodesById()]);
    const {challenge, certificate} = found;
    return [
        el("h1", {}, "Availability challenge ", el("code", {}, challenge.id.slice(0, 12))),
        el("p", {class: "row"}, state(found.result ?? "open"), nodeLink(nodes, challenge.blobber.id), idLink("allocation", challenge.piece.allocation_id),
            el("span", {}, `Slot ${challenge.piece.slot}`, challenge.piece.index >= 0 && `, piece ${number(challenge.piece.index)}`)),
        card("Timeline", facts([
            [`Round ${number(challenge.round)}`, `Opened: ${trigger(challenge.trigger)}`],
            found.settled_round > 0
                ? [`Round ${number(found.settled_round)}`, `Ended as ${stateName(found.result)}` + (found.finding ? `: ${finding(found.finding)}` : "")]
                : [`Round ${number(challenge.expires_in)}`, "Expires, unless it is attested"]])),
        halfCard("Votes", table("Votes", ["Validator", "Vote"], challenge.committee.map((member, seat) => [
            nodeLink(nodes, member.validator.id), certificate?.attestation.signers.includes(seat) ? state(found.result) : "Not in an attestation"]))),
        halfCard("Payout, in credits", facts([
            ...found.rewards.map(reward => [[nodeLink(nodes, reward.id), `, ${service(reward.service)}`], credits(reward.amount)]),
            ["Slashed", credits(certificate?.slashed ?? 0)]]))];
}
