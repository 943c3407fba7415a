package org.shardproof.client.files;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.VolumeView;
import org.shardproof.client.volume.content.ContentReader;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.pack.BlobBatch;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** The files of one version of a volume. */
public final class VolumeFiles implements StoredTree {
    /** Files up to this size are fetched together, and as many as make this much. */
    private static final int SMALL_FILE_BYTES = 1 << 20;

    private static final int GROUP_BYTES = 8 << 20;

    private final VolumeView view;
    private final BlobReader blobs;
    private final VolumeFile top;
    private final String scope;

    /** {@code scope} is what an error calls the whole. */
    public VolumeFiles(VolumeView view, String scope) {
        this.view = view;
        this.blobs = view.blobs();
        this.scope = scope;
        this.top = new VolumeFile(blobs, RemotePath.parse(view.name()), view.top(), null);
    }

    @Override
    public StoredFile require(RemotePath path) {
        return find(path);
    }

    @Override
    public void list(RemotePath path, String after, long limit, Consumer<StoredFile> visitor) {
        VolumeFile found = find(path);
        if (!found.isDirectory()) {
            Stream.of(found)
                    .filter(file -> Directories.nameOf(file.path()).compareTo(Bytes.utf8(after)) > 0)
                    .limit(limit)
                    .forEach(visitor);
            return;
        }
        try {
            Cursor children = new Cursor(blobs, found.entry().children()).seekPast(Bytes.utf8(after));
            for (long left = limit; left > 0 && children.hasNext(); left--) {
                visitor.accept(found.child(children.next()));
            }
        } catch (TooFewShardsException e) {
            throw e.of(path);
        }
    }

    @Override
    public DownloadPlan plan(RemotePath path) {
        return new Plan(find(path));
    }

    @Override
    public void visitObjects(RemotePath path, ObjectVisitor visitor) {
        VolumeObjects objects = new VolumeObjects(blobs, visitor);
        VolumeFile start = find(path);
        objects.visitWayTo(top.entry(), path);
        objects.visit(start);
    }

    @Override
    public boolean wasOvertaken() {
        return view.wasPruned();
    }

    /** Goes on past each node that cannot be read. */
    static boolean hasNext(Cursor children, RemotePath directory, Consumer<TooFewShardsException> unlisted) {
        while (true) {
            try {
                return children.hasNext();
            } catch (TooFewShardsException e) {
                unlisted.accept(e.of(directory));
            }
        }
    }

    private VolumeFile find(RemotePath path) {
        if (path.isRoot()) {
            return top;
        }
        try {
            Entry entry = Directories.find(blobs, top.entry(), path);
            if (entry == null) {
                throw new ShardproofException(
                        ErrorCode.NOT_FOUND, "no such file or directory in " + scope + ": " + path);
            }
            return new VolumeFile(blobs, top.path().child(path.relativeTo(RemotePath.ROOT)), entry, null);
        } catch (TooFewShardsException e) {
            throw e.of(path);
        }
    }

    private final class Plan implements DownloadPlan {
        private final VolumeFile start;

        Plan(VolumeFile start) {
            this.start = start;
        }

        @Override
        public StoredFile top() {
            return start;
        }

        @Override
        public long files() {
            return start.entry().files();
        }

        @Override
        public void forEachBatch(Consumer<List<StoredFile>> visitor, Consumer<TooFewShardsException> unlisted) {
            List<StoredFile> batch = new ArrayList<>();
            walk(
                    start,
                    file -> {
                        batch.add(file);
                        if (batch.size() == BATCH) {
                            visitor.accept(batch);
                            batch.clear();
                        }
                    },
                    unlisted);
            visitor.accept(batch);
        }

        /** The next group is fetched while this one is read. */
        @Override
        public void prefetching(List<StoredFile> files, Consumer<List<StoredFile>> reader) {
            List<StoredFile> large = new ArrayList<>();
            List<List<VolumeFile>> groups = new ArrayList<>();
            long room = 0;
            for (StoredFile file : files) {
                if (file instanceof VolumeFile small
                        && small.size() <= SMALL_FILE_BYTES
                        && small.entry().content() instanceof Content.Chunks) {
                    if (room < small.size()) {
                        groups.add(new ArrayList<>());
                        room = GROUP_BYTES;
                    }
                    groups.get(groups.size() - 1).add(small);
                    room -= small.size();
                } else {
                    large.add(file);
                }
            }
            Future<List<StoredFile>> fetched = CompletableFuture.completedFuture(List.of());
            for (List<VolumeFile> group : groups) {
                List<StoredFile> ready = Parallel.await(fetched);
                fetched = blobs.packs().session().clients().parallel().startOrRun(() -> preloaded(group));
                reader.accept(ready);
            }
            reader.accept(Parallel.await(fetched));
            reader.accept(large);
        }

        private List<StoredFile> preloaded(List<VolumeFile> group) {
            BlobBatch chunks = new ContentReader(blobs)
                    .preload(group.stream()
                            .map(file -> (Content.Chunks) file.entry().content())
                            .toList());
            return group.stream()
                    .<StoredFile>map(file -> new VolumeFile(blobs, file.path(), file.entry(), chunks))
                    .toList();
        }

        private void walk(VolumeFile file, Consumer<StoredFile> visitor, Consumer<TooFewShardsException> unlisted) {
            visitor.accept(file);
            if (file.entry().children() == null) {
                return;
            }
            Cursor children;
            try {
                children = new Cursor(blobs, file.entry().children());
            } catch (TooFewShardsException e) {
                unlisted.accept(e.of(file.path()));
                return;
            }
            while (hasNext(children, file.path(), unlisted)) {
                walk(file.child(children.next()), visitor, unlisted);
            }
        }
    }
}
