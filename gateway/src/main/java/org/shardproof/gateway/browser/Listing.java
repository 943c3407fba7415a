package org.shardproof.gateway.browser;

import static java.util.Objects.requireNonNullElse;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Sorts a folder a page at a time. It holds one page, however large the folder is. */
record Listing(NodeReader nodes, Entry folder, Order order, boolean descending) {
    /** A larger folder comes by name as it is stored, so that its first page does not wait for all of it. */
    private static final int SMALL = 2000;

    private static final String AS_STORED = "stored:";
    private static final Pattern POSITION = Pattern.compile("(?s)(true|false):(-?[0-9]{1,19}):(.*)");

    enum Order {
        NAME,
        SIZE,
        MODIFIED
    }

    private record Position(boolean file, long value, String name) {}

    Page<Row> page(String after) {
        boolean byName = order == Order.NAME && !descending;
        if (after.startsWith(AS_STORED) || (after.isEmpty() && byName && isLarge())) {
            return asStored(after.isEmpty() ? "" : after.substring(AS_STORED.length()));
        }
        return sorted(after.isEmpty() ? null : parse(after));
    }

    private boolean isLarge() {
        Cursor cursor = new Cursor(nodes, folder.children());
        for (int i = 0; i < SMALL && cursor.hasNext(); i++) {
            cursor.next();
        }
        return cursor.hasNext();
    }

    private Page<Row> asStored(String after) {
        Cursor cursor = new Cursor(nodes, folder.children()).seekPast(Bytes.utf8(after));
        List<Row> rows = new ArrayList<>();
        while (rows.size() < Page.SIZE && cursor.hasNext()) {
            rows.add(Row.of(cursor.next()));
        }
        return new Page<>(
                rows, cursor.hasNext() ? AS_STORED + rows.get(rows.size() - 1).name() : "");
    }

    private Page<Row> sorted(@Nullable Position after) {
        Comparator<Position> within = Comparator.comparingLong(Position::value)
                .thenComparing(Position::name, String.CASE_INSENSITIVE_ORDER)
                .thenComparing(Position::name);
        Comparator<Position> foldersFirst =
                Comparator.comparing(Position::file).thenComparing(descending ? within.reversed() : within);
        TreeMap<Position, Row> first = new TreeMap<>(foldersFirst);
        new Cursor(nodes, folder.children()).forEachRemaining(item -> {
            Row row = Row.of(item);
            Position position = positionOf(row);
            if (after == null || foldersFirst.compare(position, after) > 0) {
                first.put(position, row);
            }
            if (first.size() > Page.SIZE + 1) {
                first.pollLastEntry();
            }
        });
        if (first.size() <= Page.SIZE) {
            return new Page<>(List.copyOf(first.values()), "");
        }
        first.pollLastEntry();
        Position last = first.lastKey();
        return new Page<>(List.copyOf(first.values()), last.file() + ":" + last.value() + ":" + last.name());
    }

    private Position positionOf(Row row) {
        long value =
                switch (order) {
                    case NAME -> 0;
                    case SIZE -> row.size();
                    case MODIFIED -> requireNonNullElse(row.modified(), 0L);
                };
        return new Position(!row.isDirectory(), value, row.name());
    }

    private static Position parse(String after) {
        Matcher parts = POSITION.matcher(after);
        ShardproofException.require(parts.matches(), ErrorCode.INVALID_PARAMETERS, "there is no such page");
        return new Position(
                Boolean.parseBoolean(parts.group(1)), new BigInteger(parts.group(2)).longValue(), parts.group(3));
    }
}
