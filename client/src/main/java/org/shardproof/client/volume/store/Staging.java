package org.shardproof.client.volume.store;

import static java.util.Objects.requireNonNull;

import java.io.InputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.WindowSizer;
import org.shardproof.client.objects.write.ObjectSource;
import org.shardproof.client.objects.write.ProtectionEdits;
import org.shardproof.client.objects.write.UploadSession;
import org.shardproof.client.volume.pack.Pack;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** The changes of one object commit, as they are staged on the blobbers. */
public final class Staging {
    private static final int AT_ONCE = 4;

    private final UploadSession session;
    private final Parallel parallel;
    private final List<ObjectChange> changes = new ArrayList<>();
    private final Map<RemotePath, ObjectChange> uploads = new ConcurrentHashMap<>();

    Staging(UploadSession session, Parallel parallel) {
        this.session = session;
        this.parallel = parallel;
    }

    public void stage(ObjectChange change) {
        changes.add(session.stage(change));
    }

    /** For a change that only the ledger hears of. */
    public void record(ObjectChange change) {
        changes.add(change);
    }

    /** None of them lies below another. */
    public void remove(List<RemotePath> paths) {
        List<ObjectChange> removals = paths.stream()
                .<ObjectChange>map(path -> new ObjectChange.Remove(path, false))
                .toList();
        parallel.drain(removals, AT_ONCE, session::stage);
        changes.addAll(removals);
    }

    /** Call it last, since the ledger refuses the commit once its date has passed. Returns that date, or 0 without a protection. */
    public long giveNotice(VerifiedTree tree, List<ObjectRecord> subjects, NodeClients clients) {
        if (!tree.protection().isOn()) {
            return 0;
        }
        long date = ProtectionEdits.date(clients, tree.protection(), subjects.size());
        List<ObjectChange> notices = ProtectionEdits.notices(tree, subjects, date);
        parallel.drain(notices, AT_ONCE, session::stage);
        changes.addAll(notices);
        return date;
    }

    /** Skips those that it has uploaded before. */
    void upload(List<Pack> packs, WindowSizer windows, LongConsumer done) {
        List<Pack> missing = packs.stream()
                .filter(pack -> !uploads.containsKey(pack.remote()))
                .toList();
        parallel.drain(missing, 2, pack -> uploads.put(pack.remote(), pack.upload(session, windows, done)));
        missing.forEach(pack -> changes.add(requireNonNull(uploads.get(pack.remote()))));
    }

    /** The mark that keeps older clients out. */
    public void mark() {
        if (!uploads.containsKey(MinClient.PATH)) {
            ObjectChange put =
                    session.upload(new Mark(), new byte[0], bytes -> {}).change();
            uploads.put(MinClient.PATH, put);
            changes.add(put);
        }
    }

    /** Nothing is committed after all. What was uploaded is dropped with the session. */
    void abandon() {
        changes.clear();
    }

    List<ObjectChange> changes() {
        return changes;
    }

    private record Mark() implements ObjectSource {
        @Override
        public RemotePath remote() {
            return MinClient.PATH;
        }

        @Override
        public long size() {
            return 0;
        }

        @Override
        public Instant modified() {
            return Instant.EPOCH;
        }

        @Override
        public InputStream open() {
            return InputStream.nullInputStream();
        }

        @Override
        public String description() {
            return "the mark of the oldest client";
        }

        @Override
        public String mediaType() {
            return MinClient.mediaType(MinClient.THIS_LEVEL);
        }

        @Override
        public boolean isOpaque() {
            return true;
        }
    }
}
