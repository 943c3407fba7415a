package org.shardproof.gateway.buckets;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Encoder;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.client.volume.tree.Attachments;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.DirectoryEdit;
import org.shardproof.client.volume.tree.NodeReader;

/** A part of an upload, or of the object that it became, where it begins at {@code offset}. */
public record Part(int number, long offset, long size, Fingerprint fingerprint, Instant modified) {
    public static final int MOST = 10_000;

    /** The attachment of an object that lists its parts. */
    private static final Bytes PARTS = Bytes.utf8("s3-parts");

    /** 0 if it was not uploaded in parts. */
    public static int countOf(NodeReader nodes, StoredObject object) {
        Entry parts = Directories.attachment(nodes, object.entry(), PARTS);
        return parts == null ? 0 : (int) parts.below().directories();
    }

    /** They are numbered from 1, without gaps. */
    public static List<Part> of(NodeReader nodes, StoredObject object, int after, int most) {
        return in(
                nodes,
                requireNonNullElse(Directories.attachment(nodes, object.entry(), PARTS), Entry.EMPTY_DIRECTORY),
                after,
                most);
    }

    static List<Part> in(NodeReader nodes, Entry directory, int after, int most) {
        List<Part> parts = new ArrayList<>();
        Cursor cursor = new Cursor(nodes, directory.children()).seekPast(name(after));
        while (parts.size() < most && cursor.hasNext()) {
            parts.add(decode(Entry.decode(cursor.next().value())));
        }
        return parts;
    }

    static Entry attach(Workspace workspace, Entry object, List<Part> parts) {
        DirectoryEdit list = new DirectoryEdit(workspace, Entry.EMPTY_DIRECTORY);
        long offset = 0;
        int number = 0;
        for (Part part : parts) {
            number++;
            list.set(
                    name(number),
                    null,
                    new Part(number, offset, part.size, part.fingerprint, part.modified)
                            .encoded(Content.Directory.EMPTY));
            offset += part.size;
        }
        Entry all = list.finish();
        return Attachments.update(workspace, object, List.of(PARTS), before -> all);
    }

    static Bytes name(int number) {
        return new Encoder().u32(number).finish();
    }

    static Part decode(Entry entry) {
        return Extension.PART
                .read(
                        entry,
                        in -> new Part(
                                in.u32(), in.u64(), in.u64(), Fingerprint.decode(in), requireNonNull(entry.modified())))
                .orElseThrow();
    }

    Entry encoded(Content content) {
        return Extension.PART.write(
                Entry.of(content, modified, ""),
                this,
                (part, out) -> fingerprint.encode(out.u32(number).i64(offset).i64(size)));
    }
}
