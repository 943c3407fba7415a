package org.shardproof.cli.command.health;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.client.Health;
import org.shardproof.client.Storage;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.reply.Replies;

/** The wallet's files that damaged or lost objects affect, as the commands print them. {@code moreAffected} says that some are left out. */
record AffectedFiles(List<File> affected, boolean moreAffected) {
    static final int SHOWN = 20;
    static final int ALL = Integer.MAX_VALUE - 1;

    private static final int IN_A_SENTENCE = 3;

    record File(AllocationId allocation, @JsonUnwrapped Health.AffectedFile file) {
        boolean isLost() {
            return file.state() == Health.State.LOST;
        }

        String name() {
            return file.path()
                    + (file.type() == Storage.Type.DIRECTORY ? " (a directory)" : "")
                    + (file.current() ? "" : " (up to version " + file.version() + ")");
        }

        String heading() {
            return (isLost() ? "Lost" : "Degraded") + (file.current() ? "" : ", only in history") + ", in allocation "
                    + allocation.shortForm() + ":";
        }
    }

    /** The lost come first. It asks nothing more while the ledger knows of no damage. */
    static AffectedFiles find(NetworkClient client, Replies.Status status, int limit, Consumer<String> warnings) {
        List<File> files = new ArrayList<>();
        if (status.degraded() + status.lost() > 0) {
            for (Allocation allocation : owned(client)) {
                try {
                    if (!allocation.isHealthy()) {
                        client.owner()
                                .open(allocation.id().hex())
                                .health()
                                .affected(limit + 1)
                                .forEach(file -> files.add(new File(allocation.id(), file)));
                    }
                } catch (ShardproofException e) {
                    warnings.accept("The affected files of allocation "
                            + allocation.id().shortForm() + " cannot be named: " + e.getMessage() + ".");
                }
            }
        }
        files.sort(Comparator.comparing(file -> !file.isLost()));
        return new AffectedFiles(files.stream().limit(limit).toList(), files.size() > limit);
    }

    /** None if the home has no wallet. */
    static List<Allocation> owned(NetworkClient client) {
        return client.ownerIdIfAny().stream()
                .flatMap(owner -> client.ownerClients().ledger().allocations(owner).stream())
                .filter(allocation -> allocation.isRecorded() && !allocation.finalized())
                .toList();
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>();
        affected.stream()
                .collect(Collectors.groupingBy(File::heading, LinkedHashMap::new, Collectors.toList()))
                .forEach((heading, files) -> {
                    lines.addAll(List.of("", heading));
                    files.forEach(file -> lines.add("  " + file.name()));
                });
        if (moreAffected) {
            lines.add("  … and more; 'shardproof status --files' lists all.");
        }
        if (affected.stream().anyMatch(File::isLost)) {
            lines.addAll(List.of(
                    "",
                    "If blobbers are away, the files may return with them. Otherwise 'shardproof put' each lost file again, which mends",
                    "its history too, and then run 'shardproof prune'."));
        }
        return lines;
    }

    /** Of those in that state, in one sentence. Empty if there are none. */
    Optional<String> summary(Health.State state) {
        List<File> files =
                affected.stream().filter(file -> file.file().state() == state).toList();
        String names = files.stream().limit(IN_A_SENTENCE).map(File::name).collect(Collectors.joining(", "))
                + (files.size() > IN_A_SENTENCE ? " and more, which 'shardproof status --files' lists" : "");
        return Optional.of(
                        state == Health.State.LOST
                                ? "lost: " + names
                                        + "; unless they return with a blobber that is away, 'shardproof put' the files again, which mends their history too"
                                : "degraded, but readable: " + names)
                .filter(any -> !files.isEmpty());
    }
}
