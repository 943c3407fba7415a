package org.shardproof.ledger.allocation;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.config.Quantities;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Tells of the notices that a routine prune would not have given. */
public record NoticeAlerts(AllocationId id, ObjectRecords records) {
    /** {@code percent} is the share of the stored bytes that may be under notice without one. */
    public Optional<Alert> above(long percent) {
        Protection protection = records.protection();
        List<Notice> notices = protection.isOn() ? protection.notices() : List.of();
        if (notices.isEmpty()) {
            return Optional.empty();
        }
        List<String> threats = new ArrayList<>();
        protection.noticeOfCancel().ifPresent(notice -> threats.add("to cancel it"));
        if (notices.stream().anyMatch(Notice::ofSlot)) {
            threats.add("to replace a blobber");
        }
        if (anyUnderNotice(protection, protection.periods().stream().map(Protection.Period::path))) {
            threats.add("to shorten its protection");
        }
        if (records.isMarked()
                && anyUnderNotice(
                        protection,
                        Stream.concat(Stream.of(MinClient.PATH), new VolumeShape(records).latest().stream()))) {
            threats.add("to remove its current version");
        }
        long stored = records.find(RemotePath.ROOT.lookupHash(id))
                .map(ObjectRecord::actualFileSize)
                .orElse(0L);
        long most = (long) (stored * (percent / 100.0));
        // Most are told by their names alone, which count what is gone already too.
        if (notices.stream().mapToLong(Notice::bytes).sum() > most) {
            long bytes = storedBytes(notices);
            if (bytes > most) {
                threats.add(
                        "to delete " + Quantities.readableBytes(bytes) + " of its " + Quantities.readableBytes(stored));
            }
        }
        return threats.isEmpty()
                ? Optional.empty()
                : Optional.of(new Alert(
                        Alert.Kind.DELETION_NOTICE,
                        id.hex(),
                        "the key of allocation " + id.shortForm() + " has given notice "
                                + String.join(", and ", threats)
                                + "; its first notice is due at "
                                + Instant.ofEpochSecond(protection.due(notices.get(0)))
                                + "; if that was not its owner, see 'shardproof allocation notices'"));
    }

    private long storedBytes(List<Notice> notices) {
        return notices.stream()
                .flatMap(notice -> records.find(notice.subject()).filter(object -> notice.isOf(id, object)).stream())
                .distinct()
                .mapToLong(ObjectRecord::actualFileSize)
                .sum();
    }

    private boolean anyUnderNotice(Protection protection, Stream<RemotePath> paths) {
        return paths.flatMap(path -> records.find(path.lookupHash(id)).stream())
                .anyMatch(object -> protection.noticeOf(id, object).isPresent());
    }
}
