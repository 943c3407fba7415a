package org.shardproof.cli.command.health;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.client.Health;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.RemotePath;

/** Turns a blobber's findings, which name stored objects, into findings that name files, where this home has the owner's key. */
final class ScrubFindings {
    /**
     * @param path the file's, or where that is unknown the object's
     * @param version the newest version that has the file there, if only earlier versions do
     */
    record Finding(
            AllocationId allocationId,
            String path,
            ScrubReport.Problem problem,
            RemotePath object,
            @Nullable Long version) {
        String line() {
            return "  %-8s %s in %s%s"
                    .formatted(
                            problem.name().toLowerCase(Locale.ROOT),
                            path,
                            allocationId.shortForm(),
                            version == null ? "" : " (only in history, up to version " + version + ")");
        }
    }

    private final Map<AllocationId, Map<String, List<Health.AffectedFile>>> files = new HashMap<>();

    /** Looks for the files of all reports at once. If that fails, the findings still name the objects. */
    ScrubFindings(NetworkClient client, Collection<ScrubReport> reports, Consumer<String> warnings) {
        Map<AllocationId, Set<String>> damaged = reports.stream()
                .flatMap(report -> report.findings().stream())
                .collect(Collectors.groupingBy(
                        ScrubReport.Damage::allocationId,
                        Collectors.mapping(damage -> damage.path().text(), Collectors.toSet())));
        try {
            for (Allocation owned : damaged.isEmpty() ? List.<Allocation>of() : AffectedFiles.owned(client)) {
                Set<String> objects = damaged.get(owned.id());
                if (objects != null && owned.isEncrypted()) {
                    Health health = client.owner().open(owned.id().hex()).health();
                    files.put(owned.id(), health.filesIn(objects, ScrubReport.FINDINGS));
                }
            }
        } catch (ShardproofException e) {
            warnings.accept("The files in the damaged objects cannot be named: " + e.getMessage() + ".");
        }
    }

    /** For a scrub of that one file. */
    static List<Finding> ofFile(ScrubReport report, RemotePath file) {
        return report.findings().stream()
                .map(damage -> finding(damage, file.text(), null))
                .toList();
    }

    List<Finding> of(ScrubReport report) {
        return report.findings().stream()
                .flatMap(this::named)
                .limit(ScrubReport.FINDINGS)
                .toList();
    }

    private Stream<Finding> named(ScrubReport.Damage damage) {
        List<Health.AffectedFile> inside = files.getOrDefault(damage.allocationId(), Map.of())
                .getOrDefault(damage.path().text(), List.of());
        return inside.isEmpty()
                ? Stream.of(finding(damage, damage.path().text(), null))
                : inside.stream().map(file -> finding(damage, file.path(), file.current() ? null : file.version()));
    }

    private static Finding finding(ScrubReport.Damage damage, String path, @Nullable Long version) {
        return new Finding(damage.allocationId(), path, damage.problem(), damage.path(), version);
    }
}
