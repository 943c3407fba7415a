package org.shardproof.gateway.buckets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.MemoryVolume;
import org.shardproof.gateway.keys.Access;
import org.shardproof.gateway.keys.AccessKey;
import org.shardproof.testing.ManualClock;

/** Random puts and deletes of awkward keys, beside a sorted map. */
class KeyModelTest {
    private static final List<String> PIECES = List.of(
            "a",
            "a",
            "b",
            "/",
            "/",
            "/",
            ".",
            "..",
            "-",
            "0",
            "\0",
            "\1",
            "\1\1",
            "\2",
            "\uFFFD",
            "\uD83D\uDE00",
            "\uDBFF\uDFFF",
            "\uD7FF",
            "x".repeat(249),
            "x".repeat(254),
            "é".repeat(124),
            "d/".repeat(88));
    private static final WriteConditions ALWAYS = new WriteConditions(null, null);
    private static final Rights RIGHTS =
            new Rights(new AccessKey("id", "secret", RemotePath.ROOT, Access.READ_WRITE, 0, true), "bucket");

    private final MemoryVolume volume = new MemoryVolume(new ManualClock());
    /** Each key's version ids, newest first. */
    private final TreeMap<String, List<String>> versions = new TreeMap<>(Comparator.comparing(Bytes::utf8));

    private final Set<String> current = new TreeSet<>(Comparator.comparing(Bytes::utf8));

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void everyKeyRoundTripsAndListsInOrder(int seed) {
        Random random = new Random(seed);
        boolean versioned = seed % 2 == 0;
        volume.write(workspace -> new BucketEdits(workspace, RIGHTS).create(versioned));
        for (int step = 0; step < 60; step++) {
            String key = key(random);
            if (!key.isEmpty() && Keys.fits(key)) {
                change(key, random.nextInt(4) > 0, versioned);
            }
            Listing listing = listing(random);
            assertThat(pages(listing, false)).as("%s", listing).isEqualTo(expected(listing, false));
            assertThat(pages(listing, true)).as("%s", listing).isEqualTo(expected(listing, true));
        }
        for (String key : current) {
            assertThat(bucket().require(key, null).fingerprint().etag()).isEqualTo(key);
        }
        versions.forEach((key, ids) -> ids.forEach(id -> edit(edits -> edits.delete(key, id, null, false))));
        assertThat(bucket().directory().children()).isNull();
        volume.write(workspace -> new BucketEdits(workspace, RIGHTS).delete());
        assertThat(volume.latest().root()).isEqualTo(Entry.EMPTY_DIRECTORY);
    }

    @Test
    void aFileGetsItsNameBackFromADirectory() {
        volume.write(workspace -> new BucketEdits(workspace, RIGHTS).create(false));
        change("a", true, false);
        change("a/b", true, false);
        assertThat(at("/bucket/a/b").isDirectory()).isFalse();
        change("a/b", false, false);
        assertThat(at("/bucket/a").isDirectory()).isFalse();
    }

    @Test
    void theCrcOfNvmeHasItsCheckValue() {
        assertThat(Hashes.hex(ChecksumAlgorithm.CRC64NVME.of(List.of("123456789".getBytes(UTF_8)))))
                .isEqualTo("ae8b14860a799888");
    }

    private Entry at(String path) {
        return Directories.require(volume, volume.latest().root(), new RemotePath(path));
    }

    private Bucket bucket() {
        return Bucket.in(volume.latest(), RIGHTS.bucket());
    }

    private <T> T edit(Function<ObjectEdits, T> edit) {
        return volume.write(workspace -> edit.apply(new ObjectEdits(workspace, RIGHTS)));
    }

    private void change(String key, boolean put, boolean versioned) {
        StoredObject object = StoredObject.of(key, KeyTree.EMPTY, new Fingerprint(key, null, ""), Description.NONE);
        Optional<ObjectEdits.Written> made =
                edit(edits -> put ? Optional.of(edits.put(object, ALWAYS)) : edits.delete(key, null, null, false));
        current.remove(key);
        if (!versioned) {
            versions.remove(key);
        }
        if (put) {
            current.add(key);
        }
        if (put || versioned) {
            versions.computeIfAbsent(key, first -> new ArrayList<>())
                    .add(0, made.orElseThrow().object().versionId());
        }
    }

    /** Mostly the start of a key that was used, and a little more. */
    private String key(Random random) {
        List<String> used = List.copyOf(versions.keySet());
        String old = used.isEmpty() || random.nextInt(4) == 0 ? "" : used.get(random.nextInt(used.size()));
        int kept = Math.max(0, old.codePointCount(0, old.length()) - random.nextInt(4));
        StringBuilder key = new StringBuilder(old.substring(0, old.offsetByCodePoints(0, kept)));
        random.ints(random.nextInt(4), 0, PIECES.size()).forEach(piece -> key.append(PIECES.get(piece)));
        return key.toString();
    }

    private Listing listing(Random random) {
        String prefix = random.nextBoolean() ? "" : key(random);
        String delimiter = List.of("", "/", "/", ".", "a/", "x", "\uDBFF\uDFFF").get(random.nextInt(7));
        return new Listing(prefix, prefix, delimiter, random.nextBoolean() ? "" : key(random), 1 + random.nextInt(20));
    }

    private List<String> expected(Listing listing, boolean all) {
        List<String> items = new ArrayList<>();
        Set<String> prefixes = new LinkedHashSet<>();
        for (String key : all ? versions.keySet() : current) {
            int at = listing.delimiter().isEmpty()
                    ? -1
                    : key.indexOf(listing.delimiter(), listing.prefix().length());
            String shown =
                    at < 0 ? key : key.substring(0, at + listing.delimiter().length());
            if (!key.startsWith(listing.prefix()) || Bytes.utf8(shown).compareTo(Bytes.utf8(listing.marker())) <= 0) {
                continue;
            } else if (at >= 0) {
                prefixes.add(shown + " and more");
            } else {
                requireNonNull(versions.get(key)).stream()
                        .limit(all ? Long.MAX_VALUE : 1)
                        .forEach(id -> items.add(key + " " + id));
            }
        }
        items.addAll(prefixes);
        return items;
    }

    private List<String> pages(Listing first, boolean all) {
        List<String> items = new ArrayList<>();
        List<String> prefixes = new ArrayList<>();
        StoredObject last = null;
        for (String marker = first.marker(); marker != null; ) {
            Listing listing = new Listing(first.prefix(), first.prefix(), first.delimiter(), marker, first.most());
            Listing.Page<StoredObject> page = all
                    ? bucket().versions().list(listing, last == null ? null : last.versionId())
                    : bucket().objects(listing);
            page.items().forEach(item -> items.add(item.key() + " " + item.versionId()));
            page.prefixes().forEach(prefix -> prefixes.add(prefix + " and more"));
            marker = page.next();
            last = page.lastBeforeNext();
        }
        items.addAll(prefixes);
        return items;
    }
}
