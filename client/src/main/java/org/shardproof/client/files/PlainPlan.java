package org.shardproof.client.files;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.local.LeftOutException;
import org.shardproof.client.files.local.LocalFile;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.RawNames;
import org.shardproof.core.tree.RemotePath;

/** What it takes to bring a plain allocation up to date. It is gathered first, so that a passed limit stops it before any upload. */
public final class PlainPlan implements Destination<StoredFile> {
    private static final int EXECUTABLE = 0111;

    private final Upload upload;
    private final StoredTree stored;
    private final Layout layout;
    private final Report report = new Report();
    private final List<LocalFile> entries = new ArrayList<>();
    private final Set<RemotePath> timeOnly = new HashSet<>();
    private final List<RemotePath> clashing = new ArrayList<>();
    private final List<RemotePath> extra = new ArrayList<>();
    private final Map<Path, Boolean> mountPoints = new HashMap<>();

    private PlainPlan(Upload upload, StoredTree stored, Layout layout) {
        this.upload = upload;
        this.stored = stored;
        this.layout = layout;
    }

    public static PlainPlan of(Upload upload, StoredTree stored, Layout layout) {
        Supplier<Optional<StoredFile>> find = () -> ShardproofException.ifFound(
                () -> stored.require(upload.top().remote().check()));
        Optional<StoredFile> top = find.get();
        if (!upload.top().isDirectory() && top.filter(StoredFile::isDirectory).isPresent()) {
            upload.scan().storeInside();
            top = find.get();
        }
        PlainPlan plan = new PlainPlan(upload, stored, layout);
        new TreeUpdate<>(upload, plan, plan.report).run(top.orElse(null));
        return plan;
    }

    public LocalTree tree() {
        return new LocalTree(entries, upload.thumbnail(), timeOnly);
    }

    /** The stored paths that something of the other kind replaces. */
    public List<RemotePath> clashing() {
        return clashing;
    }

    /** The stored paths that are not local. */
    public List<RemotePath> extra() {
        return extra;
    }

    public Report report() {
        return report;
    }

    /** For a dry run. */
    public void reportAsSent() {
        entries.stream().filter(tree()::sends).forEach(file -> report.addSent(file.remote(), file.size(), true));
    }

    public void rememberMountPoints() {
        mountPoints.forEach(upload.stamps()::setMountPoint);
    }

    @Override
    public StoredFile view(RemotePath path, StoredFile entry) {
        return entry;
    }

    @Override
    public boolean wasMountPoint(Path local, StoredFile directory) {
        return upload.stamps().wasMountPoint(local);
    }

    @Override
    public void forEachChild(RemotePath path, StoredFile directory, BiConsumer<Bytes, StoredFile> visitor) {
        stored.list(
                path,
                "",
                Long.MAX_VALUE,
                child -> visitor.accept(Bytes.utf8(child.path().name()), child));
    }

    @Override
    public void checkStorable(LocalFile file) {
        if (file.isLink()) {
            throw LeftOutException.skipped("symbolic link");
        } else if (!RawNames.isUtf8(file.remote().text())) {
            throw LeftOutException.skipped("a plain allocation takes no name that is not UTF-8");
        }
        String path = upload.scan().describe(file.remote());
        if (!file.isDirectory() && (file.status().posix().mode() & EXECUTABLE) != 0) {
            report.noteOnce(
                    path, "it will not come back executable, since a plain allocation keeps no modes or owners");
        }
        if (file.metadata().hardLink() != null) {
            report.noteOnce(path, "it is stored as a copy, since a plain allocation keeps no hard links");
        }
    }

    @Override
    public Folder<StoredFile> enter(LocalFile directory, int names, @Nullable StoredFile earlier) {
        checkLimit(
                directory,
                name -> ShardproofException.require(
                        names <= Limits.DIRECTORY_ENTRIES,
                        ErrorCode.LIMIT_EXCEEDED,
                        name + " has more than " + Limits.DIRECTORY_ENTRIES + " entries, the limit for one directory"));
        PlainFolder folder = new PlainFolder(directory);
        if (earlier != null) {
            forEachChild(directory.remote(), earlier, folder.children::put);
        }
        if (!directory.remote().isRoot()
                && (earlier == null || !upload.rules().sync() || !hasTime(earlier, directory))) {
            entries.add(directory);
        }
        return folder;
    }

    @Override
    public @Nullable StoredFile send(LocalFile file, @Nullable StoredFile earlier) {
        checkLimit(file, name -> CodedContent.checkSize(name, file.size(), layout));
        file.requireReadable();
        entries.add(file);
        return earlier;
    }

    @Override
    public StoredFile keep(LocalFile file, StoredFile same) {
        if (!hasTime(same, file)) {
            entries.add(file);
            timeOnly.add(file.remote());
        }
        return same;
    }

    @Override
    public void removing(RemotePath path, boolean inTheWay) {
        (inTheWay ? clashing : extra).add(path);
    }

    /** The top is refused, and anything below it left out. {@code check} is given what to call the file. */
    private void checkLimit(LocalFile file, Consumer<String> check) {
        boolean top = file.equals(upload.top());
        try {
            check.accept(top ? upload.scan().describe(file.remote()) : "it");
        } catch (ShardproofException e) {
            throw top ? e : LeftOutException.failed(e.getMessage());
        }
    }

    private static boolean hasTime(StoredFile stored, LocalFile local) {
        return stored.modified().equals(Optional.of(local.modified()));
    }

    private final class PlainFolder implements Folder<StoredFile> {
        private final LocalFile local;
        private final NavigableMap<Bytes, StoredFile> children = new TreeMap<>();

        PlainFolder(LocalFile local) {
            this.local = local;
        }

        @Override
        public @Nullable StoredFile find(Bytes name) {
            return children.remove(name);
        }

        @Override
        public void othersBefore(@Nullable Bytes name, BiConsumer<Bytes, StoredFile> visitor) {
            Map<Bytes, StoredFile> others = name == null ? children : children.headMap(name, false);
            others.forEach(visitor);
            others.clear();
        }

        @Override
        public void set(Bytes name, @Nullable StoredFile before, @Nullable StoredFile after) {}

        @Override
        public @Nullable StoredFile finish(boolean current, boolean mountPoint) {
            if (!current) {
                entries.remove(local);
            }
            if (mountPoint != upload.stamps().wasMountPoint(local.local())) {
                mountPoints.put(local.local(), mountPoint);
            }
            return null;
        }
    }
}
