package org.shardproof.gateway.buckets;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.client.volume.tree.Attachments;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.tree.RawNames;
import org.shardproof.core.tree.RemotePath;

/** Reads one bucket: a top-level directory, and what the root's attachments hold under its name. */
public final class Bucket {
    private static final Bytes S3 = Bytes.utf8("s3");

    private final NodeReader nodes;
    private final Supplier<Entry> root;
    private final String name;

    Bucket(NodeReader nodes, Supplier<Entry> root, String name) {
        this.nodes = nodes;
        this.root = root;
        this.name = name;
    }

    public static Bucket in(LiveVolume.View view, String name) {
        return new Bucket(view, view::root, name).require();
    }

    /** It follows the workspace's changes. */
    public static Bucket in(Workspace workspace, String name) {
        return new Bucket(workspace, workspace::root, name).require();
    }

    public static boolean exists(LiveVolume.View view, String name) {
        return new Bucket(view, view::root, name).exists();
    }

    /** In the order of their names. */
    public static List<Bucket> all(LiveVolume.View view) {
        Set<Bytes> names = new TreeSet<>();
        Entry states = requireNonNullElse(Directories.attachment(view, view.root(), S3), Entry.EMPTY_DIRECTORY);
        for (Entry parent : List.of(view.root(), states)) {
            new Cursor(view, parent.children()).forEachRemaining(item -> {
                if (Entry.decode(item.value()).isDirectory()) {
                    names.add(item.key());
                }
            });
        }
        return names.stream()
                .map(Bytes::text)
                .filter(RawNames::isUtf8)
                .map(name -> new Bucket(view, view::root, name))
                .filter(Bucket::exists)
                .toList();
    }

    public String name() {
        return name;
    }

    public Instant created() {
        return requireNonNullElse(directory().modified(), Instant.EPOCH);
    }

    public BucketSettings settings() {
        Entry state = state();
        return state == null
                ? BucketSettings.NONE
                : Extension.BUCKET.read(state, BucketSettings::decode).orElse(BucketSettings.NONE);
    }

    public boolean hasVersioning() {
        return settings().versioning() != BucketSettings.Versioning.NEVER;
    }

    /** That version or, without an id, the latest. It may be a delete marker. */
    public @Nullable StoredObject find(String key, @Nullable String versionId) {
        StoredObject current = current(key);
        if (current != null && (versionId == null || versionId.equals(current.versionId()))) {
            return current;
        } else if (versionId != null) {
            return versions().find(key, versionId);
        }
        StoredObject newest = versions().newest(key);
        return newest != null && newest.isDeleteMarker() ? newest : null;
    }

    /** Like {@link #find}, but it throws unless there is an object. */
    public StoredObject require(String key, @Nullable String versionId) {
        return requireObject(find(key, versionId), versionId);
    }

    public static StoredObject requireObject(@Nullable StoredObject found, @Nullable String versionId) {
        if (found != null && !found.isDeleteMarker()) {
            return found;
        } else if (versionId == null) {
            throw S3Error.NO_SUCH_KEY.because("The key does not exist");
        }
        throw found == null
                ? S3Error.NO_SUCH_VERSION.because("The version does not exist")
                : S3Error.METHOD_NOT_ALLOWED.because("The version is a delete marker");
    }

    public boolean isLatest(StoredObject version) {
        StoredObject latest = find(version.key(), null);
        return latest != null && latest.versionId().equals(version.versionId());
    }

    public Listing.Page<StoredObject> objects(Listing listing) {
        Entry directory = directory();
        return listing.page(
                from -> new KeyWalk(nodes, directory, from, prefix -> listing.commonPrefix(prefix) != null), null);
    }

    public Versions versions() {
        return new Versions(this);
    }

    public Uploads uploads() {
        return new Uploads(this);
    }

    /** For messages. */
    public RemotePath pathOf(String key) {
        return RemotePath.ROOT.child(name).child(key);
    }

    @Nullable
    StoredObject current(String key) {
        Entry file = KeyTree.find(nodes, directory(), key);
        return file == null ? null : versions().identify(StoredObject.decode(key, file, 0));
    }

    /** Versions outlast their directory, so that the command line's {@code rm} ends no lock. */
    boolean exists() {
        Entry top = top();
        return (top != null && top.isDirectory()) || !versions().isEmpty();
    }

    NodeReader nodes() {
        return nodes;
    }

    /** Whatever has the bucket's name. */
    @Nullable
    Entry top() {
        return Directories.child(nodes, root.get(), Bytes.utf8(name));
    }

    Entry directory() {
        Entry top = top();
        return top != null && top.isDirectory() ? top : Entry.EMPTY_DIRECTORY;
    }

    List<Bytes> place(Bytes... names) {
        return Stream.concat(Stream.of(S3, Bytes.utf8(name)), Stream.of(names)).toList();
    }

    @Nullable
    Entry state(Bytes... names) {
        return Attachments.find(nodes, root.get(), place(names));
    }

    /** Over a flat tree, from the first name after that one. */
    Cursor cursor(Bytes tree, Bytes after) {
        return new Cursor(
                        nodes,
                        requireNonNullElse(state(tree), Entry.EMPTY_DIRECTORY).children())
                .seekPast(after);
    }

    private Bucket require() {
        S3Error.NO_SUCH_BUCKET.unless(exists(), "The bucket does not exist");
        return this;
    }
}
