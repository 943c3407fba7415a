package org.shardproof.gateway.browser;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Changes;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.SharedVolume.Past;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** One path through the kept versions, newest first. A busy gateway makes a version a second, so each call scans only some. */
record Timeline(BrowsedVolume volume, RemotePath path) {
    private static final int VERSIONS_AT_ONCE = 32;
    private static final int CHANGES = 50;
    private static final Pattern POSITION = Pattern.compile("(?s)([0-9]{1,18}):(.*)");

    /** A version that changed the path. {@code entry} is null if it removed it, and {@code first} says that the one before had none. */
    record Change(
            long version,
            long time,
            List<String> names,
            @Nullable Row entry,
            boolean first,
            Changes files) {}

    /** {@code version} is the last that had it, and {@code time} is when it was deleted. */
    record Deleted(Row entry, long version, long time) {}

    /** In the version of that number, after that name. */
    private record Position(long version, String name) {
        static Position parse(String text) {
            Matcher parts = POSITION.matcher(text);
            ShardproofException.require(
                    text.isEmpty() || parts.matches(), ErrorCode.INVALID_PARAMETERS, "there is no such page");
            return text.isEmpty()
                    ? new Position(Long.MAX_VALUE, "")
                    : new Position(Long.parseLong(parts.group(1)), parts.group(2));
        }

        String text() {
            return version + ":" + name;
        }
    }

    private interface Step {
        /** Returns where the next page starts, or empty to go on. {@code before} is the kept version before, if there is one. */
        String visit(Past version, @Nullable Past before);
    }

    /** A snapshot's name is the owner's word on the whole volume, so not every key gets it. */
    Page<Change> changes(String after, boolean withNames) {
        NodeReader nodes = volume.live().latest();
        List<Change> changes = new ArrayList<>();
        String next = scan(Position.parse(after).version(), (version, before) -> {
            Entry now = version.entry();
            Entry earlier = before == null ? null : before.entry();
            if (changes.size() == CHANGES) {
                return new Position(version.number(), "").text();
            } else if (!Objects.equals(shown(earlier), shown(now))) {
                changes.add(new Change(
                        version.number(),
                        version.time().toEpochMilli(),
                        withNames ? version.names() : List.of(),
                        now == null ? null : Row.of(path.name(), now),
                        earlier == null,
                        Directories.changes(nodes, earlier, now)));
            }
            return "";
        });
        return new Page<>(changes, next);
    }

    /** What the folder had and has no more. A name that was deleted several times comes once for each. */
    Page<Deleted> deleted(String after) {
        LiveVolume.View latest = volume.live().latest();
        Entry current = Directories.find(latest, latest.root(), path);
        Position start = Position.parse(after);
        List<Deleted> found = new ArrayList<>();
        String next = scan(start.version(), (version, before) -> {
            if (before == null) {
                return "";
            }
            Bytes shown = Bytes.utf8(version.number() == start.version() ? start.name() : "");
            Directories.diff(latest, before.entry(), version.entry(), (name, was, is) -> {
                if (was != null
                        && is == null
                        && found.size() < Page.SIZE
                        && name.compareTo(shown) > 0
                        && Directories.child(latest, current, name) == null) {
                    found.add(new Deleted(
                            Row.of(name.text(), was),
                            before.number(),
                            version.time().toEpochMilli()));
                }
            });
            return found.size() < Page.SIZE
                    ? ""
                    : new Position(
                                    version.number(),
                                    found.get(Page.SIZE - 1).entry().name())
                            .text();
        });
        return new Page<>(found, next);
    }

    private String scan(long newest, Step step) {
        long deadline = System.nanoTime() + Page.SCAN_TIME.toNanos();
        long from = newest;
        do {
            List<Past> versions = volume.past(path, from, VERSIONS_AT_ONCE + 1);
            for (int i = 0; i < Math.min(VERSIONS_AT_ONCE, versions.size()); i++) {
                String next = step.visit(versions.get(i), i + 1 < versions.size() ? versions.get(i + 1) : null);
                if (!next.isEmpty()) {
                    return next;
                }
            }
            if (versions.size() <= VERSIONS_AT_ONCE) {
                return "";
            }
            from = versions.get(VERSIONS_AT_ONCE).number();
        } while (System.nanoTime() - deadline < 0);
        return new Position(from, "").text();
    }

    /** The root's attachments change with every part of an upload, which is no change to its files. */
    private static @Nullable Entry shown(@Nullable Entry entry) {
        return entry == null ? null : entry.attaching(null);
    }
}
