package org.shardproof.gateway.buckets;

import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.Workspace;

/** A bucket's unfinished multipart uploads, in one tree by key, oldest first. */
public record Uploads(Bucket bucket) {
    private static final Bytes UPLOADS = Bytes.utf8("uploads");

    public Listing.Page<Upload> list(Listing listing, @Nullable String afterId) {
        return listing.page(from -> after(from, ""), afterId == null ? null : after(listing.marker(), afterId));
    }

    public Upload require(String key, String id) {
        return S3Error.NO_SUCH_UPLOAD.ifNull(
                find(key, id), "The upload does not exist; it may have been completed or aborted");
    }

    /** A key that can only append keeps to the uploads that it began. */
    public Upload requireToChange(Rights rights, String key, String id) {
        rights.requireAdd(key);
        Upload upload = require(key, id);
        if (!upload.accessKey().equals(rights.holder().accessKey())) {
            rights.requireChange(key);
        }
        return upload;
    }

    public List<Part> parts(Upload upload, int after, int most) {
        return Part.in(bucket.nodes(), upload.directory(), after, most);
    }

    public Upload begin(
            Workspace workspace,
            Rights rights,
            String key,
            String mediaType,
            Description description,
            @Nullable ChecksumAlgorithm algorithm,
            boolean composite) {
        rights.requireAdd(key);
        new ObjectEdits(workspace, rights).lockOfNew(description.lock());
        String id = HexFormat.of().toHexDigits(workspace.now().toEpochMilli())
                + StoredObject.idOf(Bytes.randomKey().array());
        Upload upload = new Upload(
                key,
                id,
                Entry.of(Content.Directory.EMPTY, workspace.now(), mediaType),
                rights.holder().accessKey(),
                description,
                algorithm,
                composite);
        workspace.updateAttached(bucket.place(UPLOADS, name(key, id)), nothing -> upload.encoded());
        return upload;
    }

    public Part putPart(
            Workspace workspace, Upload upload, int number, Content.Chunks content, Fingerprint fingerprint) {
        Part part = new Part(number, 0, content.size(), fingerprint, workspace.now());
        workspace.updateAttached(
                bucket.place(UPLOADS, name(upload.key(), upload.id()), Part.name(number)),
                before -> part.encoded(content));
        return part;
    }

    public Upload remove(Workspace workspace, Upload upload) {
        workspace.updateAttached(bucket.place(UPLOADS, name(upload.key(), upload.id())), before -> null);
        return upload;
    }

    @Nullable
    Upload find(String key, String id) {
        Entry entry = bucket.state(UPLOADS, name(key, id));
        return entry == null ? null : Upload.decode(key, entry);
    }

    private Iterator<Upload> after(String key, String id) {
        return Lookahead.over(
                bucket.cursor(UPLOADS, name(key, id)),
                item -> Upload.decode(Keys.ofFlatName(item.key()), Entry.decode(item.value())));
    }

    private static Bytes name(String key, String id) {
        return Keys.flatName(key, Bytes.utf8(id));
    }
}
