package org.shardproof.client.volume.store;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.core.tree.RemotePath;

/** Reads what the latest revision publishes. That is never moved, so if it has gone, a prune has published a later one. */
public final class LatestReader<T> {
    private final ObjectTree objects;
    private final Function<List<VersionName>, T> load;
    private final Consumer<T> onNewer;
    private List<VersionName> knownNames = List.of();
    private @Nullable T known;

    /** {@code onNewer} is told of each revision that is later than those read before. */
    public LatestReader(ObjectTree objects, Function<List<VersionName>, T> load, Consumer<T> onNewer) {
        this.objects = objects;
        this.load = load;
        this.onNewer = onNewer;
    }

    /** As of the tree that this operation has read already. */
    public T current() {
        return from(objects.read(Catalog::latest));
    }

    /** As of now. */
    public T latest() {
        return from(objects.readLatest(Catalog::latest));
    }

    /** As of that very tree. */
    public T at(VerifiedTree tree) {
        return read(Catalog.latest(tree));
    }

    private T from(List<VersionName> first) {
        for (List<VersionName> names = first; ; ) {
            try {
                return read(names);
            } catch (TooFewShardsException e) {
                List<VersionName> now = objects.readLatest(Catalog::latest);
                if (now.equals(names)) {
                    throw e.of(RemotePath.ROOT);
                }
                names = now;
            }
        }
    }

    private synchronized T read(List<VersionName> names) {
        if (known != null && names.equals(knownNames)) {
            return known;
        }
        T loaded = load.apply(names);
        if (knownNames.isEmpty()
                || (!names.isEmpty() && VersionName.IN_ORDER.compare(names.get(0), knownNames.get(0)) > 0)) {
            known = loaded;
            knownNames = names;
            onNewer.accept(loaded);
        }
        return loaded;
    }
}
