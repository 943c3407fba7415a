package org.shardproof.client;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.ObjectVisitor;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.files.StoredTree;
import org.shardproof.client.objects.check.CheckRun;
import org.shardproof.client.objects.check.Verifier;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.When;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Checks the stored objects that some files need, and tells the result by file. */
final class VerifyRun {
    /** A prune or a write may replace objects while they are checked. Their successors are then checked too, but not for ever. */
    private static final int PASSES = 3;

    private final AllocationAccess access;
    private final ReadSession session;
    private final @Nullable When when;
    private final RemotePath path;
    private final boolean everything;
    private final List<Storage.Failure> unreadable = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();

    /** The version that the last pass was over. */
    private @Nullable StoredTree listed;

    private long files;

    private VerifyRun(AllocationAccess access, ReadSession session, @Nullable When when, @Nullable RemotePath path) {
        this.access = access;
        this.session = session;
        this.when = when;
        this.path = Objects.requireNonNullElse(path, RemotePath.ROOT);
        this.everything = path == null && when == null;
    }

    /** Without a path or a version it checks all that the allocation stores. */
    static Verification run(
            Reads reads, @Nullable RemotePath path, CheckRun.Kind kind, double percent, Progress progress) {
        AtomicLong transferred = new AtomicLong();
        AllocationAccess access = reads.access().counting(transferred::addAndGet);
        try (ReadSession session = access.openToReport()) {
            VerifyRun run = new VerifyRun(access, session, reads.when(), path);
            Verifier.Task task = new Verifier.Task(kind, percent, run.scope());
            return run.run(
                    new Verifier(session, access.checkRecord(session), task, new ProgressCounter(0, progress)),
                    transferred::get);
        }
    }

    private String scope() {
        return everything
                ? ""
                : path + (when instanceof When.Numbered version ? " at version " + version.number() : "");
    }

    private Verification run(Verifier verifier, LongSupplier transferred) {
        boolean steady = false;
        try {
            for (int pass = 0; pass < PASSES && !steady; pass++) {
                steady = verifier.check(this::list);
            }
        } catch (RuntimeException e) {
            verifier.suspend();
            throw e;
        }
        if (!steady) {
            notes.add("Some files kept being replaced while they were checked. Those are left out.");
        }
        Verifier.Summary summary = verifier.finish();
        CheckRun line = summary.run();
        notes.addAll(summary.repairs());
        verifier.record(line, everything).ifPresent(why -> notes.add("This check is not recorded, since " + why + "."));
        DamagedFiles damaged = new DamagedFiles(verifier);
        if (verifier.hasFoundDamage() || line.percent() < 100 || !steady) {
            name(damaged, verifier.hasFoundDamage());
        }
        List<Verification.Damage> named = damaged.list();
        return new Verification(
                line.kind(),
                !verifier.hasFoundDamage() && summary.notChecked().isEmpty() && unreadable.isEmpty(),
                verifier.isRepairable(),
                files,
                summary.objects(),
                summary.bytes(),
                summary.resumed(),
                transferred.getAsLong(),
                named,
                damaged.hasMore(),
                summary.notChecked(),
                unreadable,
                line.blobbers(),
                notes);
    }

    private void list(Consumer<ObjectRecord> objects) {
        listed = null;
        files = 0;
        unreadable.clear();
        visitFiles(new ObjectVisitor() {
            @Override
            public void data(ObjectRecord object) {
                objects.accept(object);
            }

            @Override
            public void file(StoredFile file) {
                files += file.linkTarget().isEmpty() ? 1 : 0;
            }

            @Override
            public void entries(RemotePath directory, ObjectRecord pack) {
                objects.accept(pack);
            }

            @Override
            public void unreadable(TooFewShardsException cause) {
                if (unreadable.size() < Verification.NAMED) {
                    unreadable.add(new Storage.Failure(cause.path().text(), cause.reason()));
                }
            }
        });
        visitHistory(objects);
    }

    private void name(DamagedFiles damaged, boolean inHistory) {
        visitFiles(damaged);
        files = damaged.files();
        if (inHistory && everything && access.isVolume(session)) {
            visitHistory(damaged::stored);
            damaged.searchHistory(access.volume(session).reader());
        }
    }

    private void visitFiles(ObjectVisitor visitor) {
        try {
            if (listed == null) {
                listed = access.files(session, when);
            }
            listed.visitObjects(path, visitor);
        } catch (TooFewShardsException e) {
            visitor.unreadable(e.of(path));
        }
    }

    /** A volume's packs that no current file needs. It passes the others too. */
    private void visitHistory(Consumer<ObjectRecord> visitor) {
        if (everything && session.objects().allocation().isEncrypted()) {
            session.objects().read(tree -> {
                tree.walk(tree.root(), object -> {
                    if (object.hasShards()) {
                        visitor.accept(object);
                    }
                });
                return tree;
            });
        }
    }
}
