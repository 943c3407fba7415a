package org.shardproof.simulation.disk;

import java.io.File;
import java.io.FilenameFilter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the product asks through {@code java.io.File}. */
final class DiskFile extends File {
    private static final long serialVersionUID = 1;

    private final transient DiskPath path;

    DiskFile(DiskPath path) {
        super(path.toString());
        this.path = path;
    }

    @Override
    public Path toPath() {
        return path;
    }

    @Override
    public long length() {
        return inode().map(Inode::size).orElse(0L);
    }

    @Override
    public long lastModified() {
        return inode().map(inode -> inode.modified).orElse(0L);
    }

    @Override
    public long getTotalSpace() {
        return Disk.CAPACITY;
    }

    @Override
    public long getUsableSpace() {
        return path.disks().of(path).map(Disk::free).orElse(0L);
    }

    /** Only the product's shutdown hook calls it, when the disk is gone. */
    @Override
    public boolean delete() {
        return false;
    }

    @Override
    public String @Nullable [] list() {
        return list((parent, name) -> true);
    }

    @Override
    public String @Nullable [] list(FilenameFilter filter) {
        return inode().filter(Inode::isDirectory)
                .map(folder -> folder.entries.keySet().stream()
                        .filter(name -> filter.accept(this, name))
                        .toArray(String[]::new))
                .orElse(null);
    }

    @Override
    public File @Nullable [] listFiles() {
        return listFiles((parent, name) -> true);
    }

    @Override
    public File @Nullable [] listFiles(FilenameFilter filter) {
        String[] names = list(filter);
        return names == null
                ? null
                : Stream.of(names).map(name -> path.resolve(name).toFile()).toArray(File[]::new);
    }

    private Optional<Inode> inode() {
        return Optional.ofNullable(path.find());
    }
}
