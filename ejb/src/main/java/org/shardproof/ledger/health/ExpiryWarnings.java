package org.shardproof.ledger.health;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Books;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.allocation.Cancellation;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.Successions;

/** Tells owners well ahead that an allocation will expire, and what to do about it. */
final class ExpiryWarnings {
    private static final Duration AHEAD = Duration.ofDays(60);

    /** A recode that is running commits to its copy more often than this. */
    private static final Duration IDLE = Duration.ofHours(6);

    private final Successions successions;
    private final Books books;
    private final Settings settings;
    private final long round;
    private final long now;

    ExpiryWarnings(Successions successions, Books books, Settings settings, long round, long now) {
        this.successions = successions;
        this.books = books;
        this.settings = settings;
        this.round = round;
        this.now = now;
    }

    /** {@code others} gives how many more allocations an owner has, all of which are taken to renew from its wallet. */
    List<Replies.Warning> about(List<AllocationEntity> allocations, ToLongFunction<String> others) {
        Map<String, Long> renewingByOwner = allocations.stream()
                .filter(allocation -> funding(allocation).autoRenew())
                .collect(Collectors.groupingBy(
                        allocation -> allocation.owner().id(), HashMap::new, Collectors.counting()));
        renewingByOwner.replaceAll((owner, count) -> count + others.applyAsLong(owner));
        return allocations.stream()
                .flatMap(allocation -> about(
                        allocation,
                        renewingByOwner
                                .getOrDefault(allocation.owner().id(), 0L)
                                .intValue())
                        .or(() -> aboutRecode(allocation))
                        .stream())
                .toList();
    }

    private Optional<Replies.Warning> aboutRecode(AllocationEntity copy) {
        if (now - copy.versionDated() < IDLE.toSeconds() || !successions.isPaidTwice(copy)) {
            return Optional.empty();
        }
        return Optional.of(new Replies.Warning(
                copy.id(),
                copy.owner().id(),
                funding(copy).expirationDate(),
                false,
                "is from an interrupted recode of " + copy.lineage().parent().shortForm()
                        + ", and both are paid for; run 'shardproof allocation recode --data "
                        + copy.layout().data()
                        + " --parity " + copy.layout().parity() + "' to finish it"
                        + (successions.isUnfinished(copy) ? ", or 'shardproof allocation recode --abort'" : "")));
    }

    private Optional<Replies.Warning> about(AllocationEntity allocation, int sharingTheWallet) {
        Allocation.Funding funding = funding(allocation);
        long end = new AllocationRules(books).fundedUntil(allocation.id(), sharingTheWallet);
        String message;
        Optional<Cancellation> cancellation = allocation.cancellation();
        if (successions.isRetired(allocation)) {
            return Optional.empty();
        } else if (cancellation.isPresent()) {
            end = cancellation.get().endsAt();
            message = cancellation.get().advice(allocation.id());
        } else if (funding.state() == Allocation.State.EXPIRED) {
            long days = Duration.ofMillis(settings.get(Setting.ROUND_MILLIS))
                    .multipliedBy(Math.max(0, funding.graceEndsInRound() - round))
                    .toDays();
            message = "expired at " + Instant.ofEpochSecond(end) + ", and its files will be deleted in round "
                    + funding.graceEndsInRound() + ", in "
                    + (days == 0 ? "less than a day" : "about " + days + (days == 1 ? " day" : " days"))
                    + "; 'shardproof allocation extend' keeps them";
        } else if (end - now > AHEAD.toSeconds()) {
            if (!funding.autoRenew()
                    || funding.expirationDate() - now > AHEAD.toSeconds()
                    || new AllocationRules(books).canKeepReservation(books.allocation(allocation.id()))) {
                return Optional.empty();
            }
            message =
                    "will shrink to what it stores when it next renews, since funds are too low to hold its unused room; add credits to the wallet, or with 'shardproof allocation fund'";
        } else if (funding.autoRenew()) {
            message = "has funds only until " + Instant.ofEpochSecond(end)
                    + "; add credits to the wallet, or with 'shardproof allocation fund'";
        } else {
            message = "expires at " + Instant.ofEpochSecond(end)
                    + ", and does not renew itself; use 'shardproof allocation extend' or 'allocation renew on'";
        }
        return Optional.of(new Replies.Warning(
                allocation.id(), allocation.owner().id(), end, funding.state() == Allocation.State.EXPIRED, message));
    }

    private Allocation.Funding funding(AllocationEntity allocation) {
        return books.allocation(allocation.id()).funding(books.rules().graceRounds());
    }
}
