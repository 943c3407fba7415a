package org.shardproof.client;

import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.DryRunTarget;
import org.shardproof.client.files.Report;
import org.shardproof.client.files.Upload;
import org.shardproof.client.files.VolumeUpload;
import org.shardproof.client.files.WritingTarget;
import org.shardproof.client.volume.Volume;
import org.shardproof.client.volume.VolumeEdits;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.Published;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** Writes to a volume. Each is one version, however many files it touches. */
record VolumeWrites(Volume volume, PlainWrites unconverted) implements Writes {
    /** A stream up to this length is held in memory, so that its write can be made again. A longer one takes a lease. */
    private static final int SHORT_STREAM_BYTES = 4 << 20;

    private record Uploaded(Report report, long resumed, Published published) {}

    @Override
    public Storage.Stored put(Upload upload, Progress progress) {
        Uploaded result = upload(upload, progress);
        return Results.stored(upload.top().remote(), result.report(), result.resumed(), changed(result.published()));
    }

    @Override
    public Storage.Stored put(InputStream in, byte[] thumbnail, RemotePath path, Progress progress) {
        try {
            byte[] start = in.readNBytes(SHORT_STREAM_BYTES);
            boolean whole = start.length < SHORT_STREAM_BYTES;
            return volume.write(whole, new ProgressCounter(0, progress)::done, write -> {
                InputStream all = new SequenceInputStream(
                        new ByteArrayInputStream(start), whole ? InputStream.nullInputStream() : notClosing(in));
                return put(all, thumbnail, path, write);
            });
        } catch (IOException e) {
            throw ShardproofException.io("read the input", e);
        }
    }

    @Override
    public Storage.Synced sync(Upload upload, boolean dryRun, Progress progress) {
        if (dryRun && !volume.reader().objects().read(Catalog::isVolume)) {
            return unconverted.sync(upload, true, progress);
        }
        Uploaded result = dryRun ? rehearse(upload) : upload(upload, progress);
        return Results.synced(upload.top().remote(), result.report(), changed(result.published()));
    }

    @Override
    public Storage.Changed mkdir(RemotePath path) {
        return changed(new VolumeEdits(volume).mkdir(path));
    }

    @Override
    public Storage.Changed remove(RemotePath path) {
        return changed(new VolumeEdits(volume).remove(path));
    }

    @Override
    public Storage.Changed moveOrCopy(RemotePath from, String to, boolean copy) {
        return changed(new VolumeEdits(volume).moveOrCopy(from, to, copy));
    }

    /** A conversion would end the time in which the last commit of version 0.1.0 can be undone. */
    @Override
    public Storage.Changed rollback() {
        return volume.reader().objects().read(Catalog::isMarked)
                ? changed(new VolumeEdits(volume).rollback())
                : unconverted.rollback();
    }

    /** However many object commits it took, a write takes effect in one. */
    static Storage.Changed changed(Published published) {
        return new Storage.Changed(published.changed() ? 1 : 0, published.problems(), published.version());
    }

    private Uploaded upload(Upload upload, Progress progress) {
        ProgressCounter counter = new ProgressCounter(0, progress);
        return volume.write(true, counter::done, write -> {
            counter.expectNothing();
            counter.expect(upload.thumbnail().length);
            Entry base = storedAt(upload, write.blobs(), write.base().root());
            VolumeUpload files = new VolumeUpload(new WritingTarget(write, upload), upload, counter);
            Entry made = files.run(base);
            boolean sentData = write.contents().hasAdded() && files.report().files() > 0;
            if (!sentData && !files.report().removed().isEmpty()) {
                write.useReserve();
            }
            Published published = made == null || (made.equals(base) && !sentData)
                    ? Published.NOTHING
                    : write.publishRoot(root -> Directories.update(
                            write.blobs(), root, upload.top().remote(), theirs -> files.rebase(base, made, theirs)));
            return new Uploaded(files.report(), write.contents().reusedBytes(), published);
        });
    }

    private Uploaded rehearse(Upload upload) {
        Entry root = volume.reader().current().root();
        DryRunTarget target = new DryRunTarget(volume.reader().blobs());
        VolumeUpload files = new VolumeUpload(target, upload, new ProgressCounter(0, Progress.NONE));
        files.run(storedAt(upload, target, root));
        return new Uploaded(files.report(), 0, Published.NOTHING);
    }

    /** A single file goes into a directory that is there. */
    private static @Nullable Entry storedAt(Upload upload, NodeReader nodes, Entry root) {
        Entry found = Directories.findTarget(nodes, root, upload.top().remote());
        if (found == null || !found.isDirectory() || upload.top().isDirectory()) {
            return found;
        }
        upload.scan().storeInside();
        return Directories.findTarget(nodes, root, upload.top().remote());
    }

    private Storage.Stored put(InputStream in, byte[] thumbnail, RemotePath path, VolumeWrite write) {
        Directories.requireNoDirectory(
                Directories.findTarget(write.blobs(), write.base().root(), path), path);
        Entry file;
        try {
            file = WritingTarget.store(write, in, path, thumbnail);
        } catch (IOException e) {
            throw ShardproofException.io("read the input", e);
        }
        Published published = write.publishRoot(root -> Directories.update(write.blobs(), root, path, found -> {
            Directories.requireNoDirectory(found, path);
            Upload.checkStreamMayReplace(path, file.size(), found == null ? 0 : found.size());
            return file;
        }));
        Report report = new Report();
        report.addSent(path, file.size(), false);
        return Results.stored(path, report, write.contents().reusedBytes(), changed(published));
    }

    /** The stream is its caller's, and a sequence closes each part at its end. */
    private static InputStream notClosing(InputStream in) {
        return new FilterInputStream(in) {
            @Override
            public void close() {}
        };
    }
}
