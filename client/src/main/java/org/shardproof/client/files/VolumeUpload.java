package org.shardproof.client.files;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.local.LeftOutException;
import org.shardproof.client.files.local.LocalFile;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.DirectoryEdit;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.client.volume.tree.SurvivingNodes;
import org.shardproof.core.tree.RemotePath;

/** Makes the entry that a local file or tree is to have in a volume, from the one that is stored. */
public final class VolumeUpload implements Destination<Entry> {
    private final VolumeTarget target;
    private final Upload upload;
    private final UploadRules rules;
    private final Progress progress;
    private final Report report = new Report();
    private final TreeUpdate<Entry> sync;

    /** The stored directories that have lost a node, and are written anew from what is left of them. */
    private final Set<RemotePath> damaged = new HashSet<>();

    /** Told of the bytes that are expected to be sent, and of those that turn out not to need it. */
    public interface Progress {
        void expect(long bytes);

        void done(long bytes);
    }

    public VolumeUpload(VolumeTarget target, Upload upload, Progress progress) {
        this.target = target;
        this.upload = upload;
        this.rules = upload.rules();
        this.progress = progress;
        this.sync = new TreeUpdate<>(upload, this, report);
    }

    /** Returns {@code stored} itself if the top is left out. */
    public @Nullable Entry run(@Nullable Entry stored) {
        survey(upload.top(), stored);
        return sync.run(stored);
    }

    /** This upload made {@code ours} from {@code base}, and another writer {@code theirs}. */
    public Entry rebase(@Nullable Entry base, Entry ours, @Nullable Entry theirs) {
        return new Rebase(target, upload, sync).run(base, ours, theirs);
    }

    public Report report() {
        return report;
    }

    @Override
    public StoredFile view(RemotePath path, Entry entry) {
        return new VolumeFile(target.stored(), path, entry, null);
    }

    @Override
    public boolean wasMountPoint(Path local, Entry directory) {
        return directory.metadata().mountPoint();
    }

    @Override
    public void forEachChild(RemotePath path, Entry directory, BiConsumer<Bytes, Entry> visitor) {
        new Cursor(new SurvivingNodes(target, loss -> {}), directory.children())
                .forEachRemaining(item -> visitor.accept(item.key(), Entry.decode(item.value())));
    }

    @Override
    public void checkStorable(LocalFile file) {
        target.checkNotOvertaken();
    }

    @Override
    public Folder<Entry> enter(LocalFile directory, int names, @Nullable Entry stored) {
        if (damaged.contains(directory.remote())) {
            report.note(
                    directory.remote().text(),
                    "some of its stored entries were lost, and it now has only those that could be read and the local ones");
        }
        return new VolumeFolder(
                directory, requireNonNullElse(stored, Entry.EMPTY_DIRECTORY), damaged.contains(directory.remote()));
    }

    @Override
    public Entry send(LocalFile file, @Nullable Entry earlier) {
        progress.expect(rules.expectsToSend(file, earlier) ? 0 : file.size());
        Entry made = file.isLink()
                ? Entry.of(new Content.Link(file.linkTarget()), file.modified(), "")
                        .with(file.metadata())
                : target.store(file, earlier);
        report.addSent(file.remote(), made.size(), rules.sync());
        return made;
    }

    @Override
    public Entry keep(LocalFile file, Entry stored) {
        progress.done(rules.expectsToSend(file, stored) ? file.size() : 0);
        return stored.dated(file.modified()).with(file.metadata());
    }

    @Override
    public void removing(RemotePath path, boolean inTheWay) {}

    /** Adds up what is to be sent, and finds the directories that are damaged. */
    private void survey(LocalFile file, @Nullable Entry stored) {
        if (!file.isDirectory()) {
            progress.expect(rules.expectsToSend(file, stored) ? file.size() : 0);
            return;
        }
        NodeReader nodes = new SurvivingNodes(target, loss -> noteDamage(file.remote(), loss));
        if (rules.deletes() && stored != null) {
            new Cursor(nodes, stored.children()).forEachRemaining(item -> {});
        }
        unlessLeftOut(() -> upload.scan().list(file).names().forEach(name -> {
            Entry earlier = Directories.child(nodes, stored, name);
            unlessLeftOut(() -> survey(upload.scan().child(file, name), earlier));
        }));
    }

    /** Only an upload that deletes may drop entries that could still come back. */
    private void noteDamage(RemotePath directory, TooFewShardsException loss) {
        if (!rules.deletes() && loss.outlook() == TooFewShardsException.Outlook.GIVEN_UP) {
            throw loss.of(directory)
                    .advising("bring that blobber back, or if it is gone for good, 'shardproof mv' the directory aside"
                            + " and store it again");
        }
        damaged.add(directory);
    }

    private static void unlessLeftOut(Runnable step) {
        try {
            step.run();
        } catch (LeftOutException e) {
            // The sync itself meets it again, and reports it.
        }
    }

    private final class VolumeFolder implements Folder<Entry> {
        private final LocalFile local;
        private final Entry stored;
        private final NodeReader nodes;
        private final DirectoryEdit edit;
        private final Cursor others;

        VolumeFolder(LocalFile local, Entry stored, boolean anew) {
            this.local = local;
            this.stored = stored;
            this.nodes = anew ? new SurvivingNodes(target, loss -> noteDamage(local.remote(), loss)) : target;
            this.edit = anew ? DirectoryEdit.anew(target, stored) : new DirectoryEdit(target, stored);
            this.others = new Cursor(nodes, rules.deletes() || anew ? stored.children() : null);
        }

        @Override
        public @Nullable Entry find(Bytes name) {
            return Directories.child(nodes, stored, name);
        }

        @Override
        public void othersBefore(@Nullable Bytes name, BiConsumer<Bytes, Entry> visitor) {
            while (name == null ? others.hasNext() : others.hasNextBefore(name)) {
                Node.Item item = others.next();
                visitor.accept(item.key(), Entry.decode(item.value()));
            }
            if (name != null) {
                others.seekPast(name);
            }
        }

        @Override
        public void set(Bytes name, @Nullable Entry before, @Nullable Entry after) {
            edit.set(name, before, after);
        }

        @Override
        public Entry finish(boolean current, boolean mountPoint) {
            return current
                    ? edit.finish()
                            .dated(local.modified())
                            .with(local.metadata().asMountPoint(mountPoint))
                    : edit.finish();
        }
    }
}
