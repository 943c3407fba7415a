package org.shardproof.ledger.health;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.reply.Overview.Verdict;
import org.shardproof.core.ledger.reply.Overview.Verdict.State;

/** Sums the margins and alerts up in the one sentence that {@code status}, {@code doctor} and the console all show. */
final class SafetySummary {
    private final List<LossMargins> margins;
    private final List<Alert> alerts;
    private final boolean local;
    private final List<Overview.MarginCount> bands;
    private final List<Overview.MarginCount> machineBands;
    private final long unrecorded;

    SafetySummary(List<LossMargins> margins, List<Alert> alerts, boolean local) {
        this.margins = margins;
        this.alerts = alerts;
        this.local = local;
        this.bands = LossMargins.countByMargin(margins, LossMargins.Margin::blobbers);
        this.machineBands = LossMargins.countByMargin(margins, LossMargins.Margin::machines);
        this.unrecorded =
                margins.stream().filter(one -> !one.allocation().isRecorded()).count();
    }

    Overview.Safety safety() {
        return new Overview.Safety(
                verdict(),
                bands,
                machineBands,
                LossMargins.files(margins, margin -> !margin.checked()),
                local,
                unrecorded);
    }

    /** The worst that is true. */
    private Verdict verdict() {
        if (first(Alert.Kind.LEDGER_STALLED).isPresent()) {
            return new Verdict(State.UNKNOWN, "Not known: the ledger has stopped making rounds");
        } else if (first(Alert.Kind.LEDGER_BEHIND).isPresent()) {
            return new Verdict(State.UNKNOWN, "Not known: the ledger was restored, and lacks later writes");
        } else if (bands.isEmpty()) {
            return new Verdict(
                    State.EMPTY,
                    unrecorded == 0
                            ? "Nothing is stored yet"
                            : "Nothing is stored yet, unless by Züs clients, whose files the ledger does not know");
        } else if (bands.get(0).losses() < 0) {
            return new Verdict(State.LOST, count(bands.get(0).files(), "stored object") + " cannot be read right now");
        }
        return risk().map(risk -> new Verdict(State.AT_RISK, "At risk: " + risk))
                .or(() -> first(Alert.Kind.TOO_FEW_VALIDATORS, Alert.Kind.UNCHECKED)
                        .map(alert -> new Verdict(State.UNCHECKED, "Not checked: " + alert.message())))
                .orElseGet(this::safe);
    }

    private Optional<String> risk() {
        long expired = LossMargins.files(
                margins.stream()
                        .filter(one -> one.allocation().state() == Allocation.State.EXPIRED)
                        .toList(),
                margin -> true);
        if (bands.get(0).losses() == 0) {
            return Optional.of(
                    "one more loss would put " + count(bands.get(0).files(), "stored object") + " out of reach");
        } else if (expired > 0) {
            return Optional.of(
                    count(expired, "stored object") + " will be deleted, unless what has expired is extended");
        } else if (!local && machineBands.get(0).losses() == 0) {
            return Optional.of("the loss of one machine would put "
                    + count(machineBands.get(0).files(), "stored object") + " out of reach");
        }
        return Optional.empty();
    }

    private Verdict safe() {
        String margin = "every stored object can lose " + count(bands.get(0).losses(), "blobber")
                + (local
                        ? ", but not the one machine that this local network is on"
                        : ", or " + count(machineBands.get(0).losses(), "machine"));
        if (LossMargins.files(margins, one -> !one.whole()) > 0) {
            return new Verdict(State.DEGRADED, "Safe, with less to spare: " + margin);
        }
        return local
                ? new Verdict(State.LOCAL, "Safe on this machine alone: " + margin)
                : new Verdict(State.SAFE, "Your data is safe: " + margin);
    }

    private Optional<Alert> first(Alert.Kind... kinds) {
        return Stream.of(kinds)
                .flatMap(kind -> alerts.stream().filter(alert -> alert.kind() == kind))
                .findFirst();
    }

    private static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }
}
