package org.shardproof.client;

import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.List;
import org.shardproof.client.files.DryRunTarget;
import org.shardproof.client.files.LocalFile;
import org.shardproof.client.files.Rebase;
import org.shardproof.client.files.UploadRules;
import org.shardproof.client.files.VolumeTarget;
import org.shardproof.client.files.VolumeUpload;
import org.shardproof.client.volume.Volume;
import org.shardproof.client.volume.VolumeEdits;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.Published;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** Writes to a volume. Each is one version, however many files it touches. */
record VolumeWrites(Volume volume, PlainWrites unconverted) implements Writes {
    /** A stream up to this length is held in memory, so that its write can be made again. A longer one takes a lease. */
    private static final int SHORT_STREAM_BYTES = 4 << 20;

    private record Uploaded(VolumeUpload upload, long resumed, Published published) {}

    @Override
    public Storage.Stored put(LocalFile top, byte[] thumbnail, Progress progress) {
        Uploaded result = upload(top, UploadRules.PUT, thumbnail, progress);
        VolumeUpload upload = result.upload();
        return stored(upload.files(), upload.bytes(), result.resumed(), upload.skipped(), result.published());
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
    public Storage.Synced sync(LocalFile top, UploadRules rules, boolean dryRun, Progress progress) {
        if (dryRun && !volume.reader().objects().read(Catalog::isVolume)) {
            return unconverted.sync(top, rules, true, progress);
        }
        Uploaded result = dryRun ? rehearse(top, rules) : upload(top, rules, new byte[0], progress);
        VolumeUpload upload = result.upload();
        Storage.Changed changed = changed(result.published());
        return new Storage.Synced(
                upload.sent(),
                upload.bytes(),
                upload.unchanged(),
                upload.removed(),
                changed.commits(),
                upload.skipped(),
                changed.warnings(),
                changed.version());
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

    private Uploaded upload(LocalFile top, UploadRules rules, byte[] thumbnail, Progress progress) {
        ProgressCounter counter = new ProgressCounter(0, progress);
        return volume.write(true, counter::done, write -> {
            counter.expectNothing();
            counter.expect(thumbnail.length);
            Entry base = Directories.findTarget(write.blobs(), write.base().root(), top.remote());
            VolumeUpload upload = new VolumeUpload(new VolumeTarget(write, rules, thumbnail), rules, top, counter);
            Entry made = upload.run(base);
            if (!write.contents().hasAdded() && !upload.removed().isEmpty()) {
                write.useReserve();
            }
            Rebase rebase = new Rebase(write.blobs(), rules);
            Published published = made.equals(base) && !write.contents().hasAdded()
                    ? Published.NOTHING
                    : write.publishRoot(root -> Directories.update(
                            write.blobs(), root, top.remote(), theirs -> rebase.run(top, base, made, theirs)));
            return new Uploaded(upload, write.contents().reusedBytes(), published);
        });
    }

    private Uploaded rehearse(LocalFile top, UploadRules rules) {
        Entry root = volume.reader().current().root();
        DryRunTarget target = new DryRunTarget(volume.reader().blobs());
        VolumeUpload upload = new VolumeUpload(target, rules, top, new ProgressCounter(0, Progress.NONE));
        upload.run(Directories.findTarget(target, root, top.remote()));
        return new Uploaded(upload, 0, Published.NOTHING);
    }

    private Storage.Stored put(InputStream in, byte[] thumbnail, RemotePath path, VolumeWrite write) {
        Directories.requireNoDirectory(
                Directories.findTarget(write.blobs(), write.base().root(), path), path);
        Entry file;
        try {
            file = new VolumeTarget(write, UploadRules.PUT, thumbnail).store(in, path);
        } catch (IOException e) {
            throw ShardproofException.io("read the input", e);
        }
        Published published = write.publishRoot(root -> Directories.update(write.blobs(), root, path, found -> {
            Directories.requireNoDirectory(found, path);
            return file;
        }));
        return stored(1, file.size(), write.contents().reusedBytes(), List.of(), published);
    }

    private static Storage.Stored stored(
            long files, long bytes, long resumed, List<String> skipped, Published published) {
        Storage.Changed changed = changed(published);
        return new Storage.Stored(
                files,
                bytes,
                Math.min(bytes, resumed),
                changed.commits(),
                skipped,
                changed.warnings(),
                changed.version());
    }

    /** The stream is its caller's, and a sequence closes each part at its end. */
    private static InputStream notClosing(InputStream in) {
        return new FilterInputStream(in) {
            @Override
            public void close() {}
        };
    }
}
