package org.shardproof.fuzz;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Changes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Extent;
import org.shardproof.client.volume.format.Grant;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.Metadata;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.format.Totals;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.core.tree.RemotePath;

/** A volume's structures, of every kind. The fuzzer starts from what the encoders make of them. */
final class VolumeSamples {
    /** It also stands in for each hash. */
    static final Bytes KEY = new Bytes(new byte[Seal.KEY_BYTES]);

    static final VolumeKeys KEYS = new VolumeKeys(KEY, KEY, KEY, KEY, KEY, KEY);
    static final ObjectId PACK = new ObjectId(1, 2);

    private static final Instant TIME = Instant.parse("2026-12-31T12:00:00Z");
    private static final Address FIRST = new Address(new Place(PACK, 0, 100), 0);
    private static final Address SECOND = new Address(new Place(new ObjectId(3, 4), 100, 100), 1);

    static final BlobRef CHUNK = new BlobRef(KEY, 200, List.of(FIRST));
    static final BlobRef NODE = new BlobRef(KEY, 200, List.of(FIRST, SECOND));

    static final List<Entry> ENTRIES = List.of(
            Entry.of(new Content.Directory(NODE, new Totals(600, 2, 1, 2, 12)), TIME, ""),
            Entry.EMPTY_DIRECTORY,
            Entry.of(new Content.Chunks(200, KEY, List.of(new Extent(0, CHUNK)), null), TIME, "text/plain"),
            Entry.of(new Content.Chunks(1L << 40, KEY, List.of(), NODE), TIME.plusNanos(1), "")
                    .attaching(NODE),
            Entry.of(new Content.Converted(200, KEY, PACK, KEY, true), null, "image/png"),
            Entry.of(new Content.Link(Bytes.utf8("../target")), TIME, "")
                    .with(new Metadata(
                            Instant.ofEpochSecond(1_800_000_000),
                            new Metadata.Posix(0777, 1000, -2),
                            new Metadata.HardLink(12, 2),
                            true,
                            Bytes.EMPTY)));

    static final Head HEAD = new Head(
            ENTRIES.get(0),
            Duration.ofDays(7),
            NODE,
            List.of(new Head.Snapshot("before-the-move", 3)),
            List.of(new Grant(KEY, new RemotePath("/shared/é"), "ab".repeat(32), TIME, true, ENTRIES.get(2))));

    static final VersionRecord VERSION = new VersionRecord(7, 1, TIME, new Changes(1, 2, 3), true, 4, 5, NODE);

    /** The second was moved here. */
    static final List<PackItem> ITEMS = List.of(
            new PackItem(PackItem.Kind.CHUNK, KEY, 200, FIRST.place(), FIRST),
            new PackItem(PackItem.Kind.SPARE, KEY, 200, new Place(PACK, 100, 100), SECOND));

    private VolumeSamples() {}
}
