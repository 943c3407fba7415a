package org.shardproof.simulation.disk;

import java.io.File;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A path whose first name is a machine's. */
record DiskPath(Disks disks, boolean isAbsolute, List<String> names) implements Path {
    static DiskPath parse(Disks disks, String text) {
        List<String> names = new ArrayList<>(Arrays.asList(text.split("/")));
        names.removeIf(String::isEmpty);
        return new DiskPath(disks, text.startsWith("/"), names);
    }

    Disk disk() throws NoSuchFileException {
        return disks.of(this).orElseThrow(() -> new NoSuchFileException(toString()));
    }

    @Nullable
    Inode find() {
        return disks.of(this)
                .map(disk -> disk.find(names.subList(1, names.size())))
                .orElse(null);
    }

    Inode require() throws NoSuchFileException {
        Inode inode = find();
        if (inode == null) {
            throw new NoSuchFileException(toString());
        }
        return inode;
    }

    String name() {
        return names.get(names.size() - 1);
    }

    @Override
    public FileSystem getFileSystem() {
        return disks;
    }

    @Override
    public @Nullable Path getRoot() {
        return isAbsolute ? new DiskPath(disks, true, List.of()) : null;
    }

    @Override
    public @Nullable Path getFileName() {
        return names.isEmpty() ? null : getName(names.size() - 1);
    }

    @Override
    public @Nullable DiskPath getParent() {
        return names.size() > (isAbsolute ? 0 : 1)
                ? new DiskPath(disks, isAbsolute, names.subList(0, names.size() - 1))
                : null;
    }

    @Override
    public int getNameCount() {
        return names.size();
    }

    @Override
    public Path getName(int index) {
        return subpath(index, index + 1);
    }

    @Override
    public Path subpath(int from, int to) {
        return new DiskPath(disks, false, names.subList(from, to));
    }

    @Override
    public boolean startsWith(Path other) {
        return (this + "/").startsWith(other + "/");
    }

    @Override
    public boolean endsWith(Path other) {
        return equals(other) || toString().endsWith("/" + other);
    }

    @Override
    public Path normalize() {
        return this;
    }

    @Override
    public Path resolve(Path other) {
        List<String> joined = new ArrayList<>(names);
        joined.addAll(((DiskPath) other).names);
        return other.isAbsolute() ? other : new DiskPath(disks, isAbsolute, joined);
    }

    @Override
    public Path relativize(Path below) {
        return below.subpath(names.size(), below.getNameCount());
    }

    @Override
    public URI toUri() {
        return URI.create("simulated:" + this);
    }

    @Override
    public Path toAbsolutePath() {
        return new DiskPath(disks, true, names);
    }

    @Override
    public Path toRealPath(LinkOption... options) throws NoSuchFileException {
        require();
        return this;
    }

    @Override
    public File toFile() {
        return new DiskFile(this);
    }

    @Override
    public WatchKey register(WatchService watcher, WatchEvent.Kind<?>[] events, WatchEvent.Modifier... modifiers) {
        throw new UnsupportedOperationException();
    }

    @Override
    public int compareTo(Path other) {
        return toString().compareTo(other.toString());
    }

    @Override
    public int hashCode() {
        return names.hashCode();
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof DiskPath path && isAbsolute == path.isAbsolute && names.equals(path.names);
    }

    @Override
    public String toString() {
        return (isAbsolute ? "/" : "") + String.join("/", names);
    }
}
