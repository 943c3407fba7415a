package org.shardproof.ledger.allocation;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.protection.CommitCheck;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * What may be added to a protected volume: packs, leases, and the one version or revision that comes next, dated. Any other name
 * could stand in for an earlier version, or keep a client from reading or adding to the list. docs/internals/volume-format.md has
 * the names.
 */
record VolumeShape(ObjectRecords records) {
    private static final int PER_DIRECTORY = 32;
    private static final Pattern PACK = Pattern.compile("/shardproof-packs(/[0-9a-f]){3}/[0-9a-f]{32}");
    private static final Pattern DIRECTORY = Pattern.compile(
            "/shardproof-versions|/shardproof-packs(/[0-9a-f]){0,3}|/shardproof-writes(/[0-9a-f]{32})?");
    private static final Pattern NAME =
            Pattern.compile("(\\d{1,18})\\.(\\d{1,9})\\.(s\\.)?[A-Za-z0-9_-]+(?:@([1-9]\\d{0,11}))?");

    private record Name(RemotePath path, long number, long revision, boolean pointers, long dated) {
        static Name of(RemotePath path) {
            Matcher parts = NAME.matcher(path.name());
            expect(parts.matches());
            return new Name(
                    path,
                    Long.parseLong(parts.group(1)),
                    Long.parseLong(parts.group(2)),
                    parts.group(3) != null,
                    parts.group(4) == null ? 0 : Long.parseLong(parts.group(4)));
        }

        RemotePath directory() {
            return CommitCheck.VERSIONS
                    .child(Long.toString(number / PER_DIRECTORY / PER_DIRECTORY))
                    .child(Long.toString(number / PER_DIRECTORY));
        }

        boolean follows(long lastNumber, long lastRevision) {
            return number == lastNumber ? revision == lastRevision + 1 : number == lastNumber + 1 && revision == 0;
        }
    }

    void check(List<ObjectRecord> added, CommitCheck check) {
        List<Name> names = added.stream()
                .map(ObjectRecord::path)
                .filter(path -> path.isBelow(CommitCheck.VERSIONS) && path.level() == CommitCheck.VERSION_LEVEL)
                .map(Name::of)
                .sorted(Comparator.comparing(Name::pointers))
                .toList();
        for (ObjectRecord record : added) {
            RemotePath path = record.path();
            expect(
                    record.isDirectory()
                            ? Protection.isReserved(path)
                                    || DIRECTORY.matcher(path.text()).matches()
                                    || names.stream()
                                            .anyMatch(name -> name.path().equals(path)
                                                    || name.path().isBelow(path))
                            : PACK.matcher(path.text()).matches());
        }
        if (!names.isEmpty()) {
            checkNext(names, check);
        }
    }

    /** The path of the latest revision's name. */
    Optional<RemotePath> latest() {
        return latestName().map(Name::path);
    }

    /** A head, and perhaps its share pointers. */
    private void checkNext(List<Name> names, CommitCheck check) {
        Name head = names.get(0);
        expect(!head.pointers()
                && (names.size() == 1 || (names.size() == 2 && names.get(1).pointers())));
        expect(latestName()
                .map(last -> head.follows(last.number(), last.revision()))
                .orElse(head.follows(0, 0)));
        for (Name name : names) {
            expect(name.number() == head.number()
                    && name.revision() == head.revision()
                    && name.path().parent().equals(name.directory()));
            check.checkDate(name.dated());
        }
    }

    private Optional<Name> latestName() {
        return last(CommitCheck.VERSIONS).flatMap(this::last).map(records::pathsIn).orElse(List.of()).stream()
                .map(Name::of)
                .filter(name -> !name.pointers())
                .max(Comparator.comparingLong(Name::number).thenComparingLong(Name::revision));
    }

    /** Of the directories in one, the one with the highest number that is not empty. */
    private Optional<RemotePath> last(RemotePath directory) {
        return records.children(directory).stream()
                .filter(child -> child.entries() > 0)
                .map(ObjectRecord::path)
                .max(Comparator.comparingInt((RemotePath path) -> path.name().length())
                        .thenComparing(Comparator.naturalOrder()));
    }

    private static void expect(boolean condition) {
        ShardproofException.require(
                condition, ErrorCode.PROTECTED, "a protected volume takes only packs, leases and its next version");
    }
}
