package org.shardproof.client.objects.check;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.verify.PageFolder;
import org.shardproof.core.verify.PageStore;

/**
 * An allocation's record of checks: the {@link LastChecks} of each object, and a line for each run. Its pages merge in any order,
 * since the later time wins. So runs on several machines need no lock, and a copy that is stale or lost can only make a check
 * look older than it is.
 */
public final class CheckRecord {
    private static final byte FORMAT = 1;
    private static final byte OBJECT = 1;
    private static final byte RUN = 2;
    private static final int OBJECT_BYTES = 1 + 5 * Long.BYTES;

    /** The rest of a page is room for its last item. */
    private static final int FULL_BYTES = PageStore.PAGE_BYTES / 2;

    private static final int SPARE_PAGES = 32;
    private static final int JOURNAL_PAGES = 256;

    /** The table's columns: three times in Unix milliseconds, and whether this run has changed one. */
    private static final int SAMPLED = 0;

    private static final int READ = 1;
    private static final int DAMAGED = 2;
    private static final int CHANGED = 3;

    private final byte[] key;
    private final PageCopies copies;
    private final ObjectTable objects = new ObjectTable(CHANGED + 1);
    private final Map<String, CheckRun> runs = new HashMap<>();
    private final List<ObjectKey> unsaved = new ArrayList<>();

    /** The pages that this run has written, and how many of them since they were last joined. */
    private final List<Hash> journal = new ArrayList<>();

    private int saves;

    CheckRecord(byte[] key, PageCopies copies) {
        this.key = key;
        this.copies = copies;
        copies.readAll(this::merge);
    }

    /** Reads all copies that answer: the one in {@code folder}, and the blobbers'. */
    public static CheckRecord open(Allocation allocation, NodeClients clients, @Nullable Path folder) {
        return new CheckRecord(
                clients.wallet().secretFor("shardproof-checks-1:" + allocation.id()),
                new PageCopies(
                        folder == null ? null : new PageFolder(folder),
                        allocation.blobberDetails().stream()
                                .map(slot -> clients.checks(allocation.id(), slot.party()))
                                .toList(),
                        clients.parallel()));
    }

    public LastChecks of(ObjectRecord object) {
        return of(ObjectKey.of(object));
    }

    /** Oldest first. */
    public List<CheckRun> runs() {
        return runs.values().stream()
                .sorted(Comparator.comparing(CheckRun::started).thenComparing(CheckRun::id))
                .toList();
    }

    LastChecks of(ObjectKey object) {
        return new LastChecks(time(object, SAMPLED), time(object, READ), time(object, DAMAGED));
    }

    /** When it last passed that kind of check, in Unix milliseconds, or 0. */
    long passedAt(ObjectKey object, CheckRun.Kind kind) {
        return objects.get(object, columnOf(kind));
    }

    void pass(ObjectKey object, CheckRun.Kind kind, Instant time) {
        change(object, columnOf(kind), time);
    }

    void fail(ObjectKey object, Instant time) {
        change(object, DAMAGED, time);
    }

    /** Writes what is new to the home, from where a run that is killed can be resumed. */
    void save(CheckRun run) {
        runs.put(run.id(), run);
        if (++saves % JOURNAL_PAGES == 0) {
            joinJournal(run);
        } else {
            journal.addAll(write(unsaved.stream(), List.of(run)));
        }
        unsaved.clear();
    }

    /**
     * Writes the run to every copy, and says why if none took it. When the pages have grown too many or too large, it replaces
     * them, and forgets the objects that are not {@code stored}.
     */
    Optional<String> close(CheckRun run, Predicate<ObjectKey> stored) {
        runs.put(run.id(), run);
        joinJournal(run);
        long needed = objects.keys().filter(stored).count() * OBJECT_BYTES
                + runs.values().stream().mapToLong(line -> item(line).length).sum();
        Set<Hash> pages = copies.pages();
        if (pages.size() > SPARE_PAGES + 2 * needed / FULL_BYTES || copies.bytes() > 3 * needed) {
            write(objects.keys().filter(stored), runs());
            copies.drop(pages);
        }
        return copies.spread();
    }

    private void joinJournal(CheckRun run) {
        List<Hash> joined = write(objects.keys().filter(object -> objects.get(object, CHANGED) != 0), List.of(run));
        copies.drop(journal);
        journal.clear();
        journal.addAll(joined);
    }

    private List<Hash> write(Stream<ObjectKey> keys, List<CheckRun> lines) {
        List<Hash> written = new ArrayList<>();
        ByteArrayOutputStream page = new ByteArrayOutputStream();
        Runnable end = () -> {
            written.add(copies.add(Seal.seal(key, page.toByteArray())));
            page.reset();
        };
        Stream.concat(keys.map(this::item), lines.stream().map(CheckRecord::item))
                .forEachOrdered(item -> {
                    if (page.size() >= FULL_BYTES) {
                        end.run();
                    }
                    if (page.size() == 0) {
                        page.write(FORMAT);
                    }
                    page.writeBytes(item);
                });
        end.run();
        return written;
    }

    private byte[] item(ObjectKey object) {
        ByteBuffer item = ByteBuffer.allocate(OBJECT_BYTES)
                .put(OBJECT)
                .putLong(object.high())
                .putLong(object.low());
        for (int column = SAMPLED; column <= DAMAGED; column++) {
            item.putLong(objects.get(object, column));
        }
        return item.array();
    }

    private static byte[] item(CheckRun run) {
        byte[] json = Json.bytes(run);
        return ByteBuffer.allocate(1 + Integer.BYTES + json.length)
                .put(RUN)
                .putInt(json.length)
                .put(json)
                .array();
    }

    /** Returns false for a page that the owner did not seal, or that a later version wrote. */
    private boolean merge(byte[] sealed) {
        ByteBuffer page;
        try {
            page = ByteBuffer.wrap(Seal.open(key, sealed));
        } catch (ShardproofException notTheOwners) {
            return false;
        }
        if (page.get() != FORMAT) {
            return false;
        }
        while (page.hasRemaining()) {
            if (page.get() == OBJECT) {
                ObjectKey object = new ObjectKey(page.getLong(), page.getLong());
                for (int column = SAMPLED; column <= DAMAGED; column++) {
                    advance(object, column, page.getLong());
                }
            } else {
                byte[] json = new byte[page.getInt()];
                page.get(json);
                CheckRun run = Json.parse(json, CheckRun.class);
                runs.merge(run.id(), run, CheckRun::later);
            }
        }
        return true;
    }

    private void change(ObjectKey object, int column, Instant time) {
        advance(object, column, time.toEpochMilli());
        objects.set(object, CHANGED, 1);
        unsaved.add(object);
    }

    private void advance(ObjectKey object, int column, long millis) {
        objects.set(object, column, Math.max(millis, objects.get(object, column)));
    }

    private @Nullable Instant time(ObjectKey object, int column) {
        long millis = objects.get(object, column);
        return millis == 0 ? null : Instant.ofEpochMilli(millis);
    }

    private static int columnOf(CheckRun.Kind kind) {
        return kind == CheckRun.Kind.READ ? READ : SAMPLED;
    }
}
