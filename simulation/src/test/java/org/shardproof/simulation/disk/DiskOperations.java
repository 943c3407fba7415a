package org.shardproof.simulation.disk;

import java.io.IOException;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessMode;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.LinkOption;
import java.nio.file.NotDirectoryException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.FileTime;
import java.nio.file.spi.FileSystemProvider;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** {@link Files} on the simulated disks. Nothing is durable until it is synced: a name needs its folder's sync. */
final class DiskOperations extends FileSystemProvider {
    @Override
    public FileChannel newFileChannel(Path name, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
            throws IOException {
        DiskPath path = (DiskPath) name;
        if (options.contains(StandardOpenOption.CREATE_NEW)
                || (options.contains(StandardOpenOption.CREATE) && path.find() == null)) {
            create(path, false);
        }
        FileChannel channel = new DiskChannel(path, path.disk(), path.require());
        if (options.contains(StandardOpenOption.TRUNCATE_EXISTING)) {
            channel.truncate(0);
        }
        if (options.contains(StandardOpenOption.DELETE_ON_CLOSE)) {
            delete(path);
        }
        return options.contains(StandardOpenOption.APPEND) ? channel.position(channel.size()) : channel;
    }

    @Override
    public SeekableByteChannel newByteChannel(
            Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes) throws IOException {
        return newFileChannel(path, options);
    }

    @Override
    public DirectoryStream<Path> newDirectoryStream(Path folder, DirectoryStream.Filter<? super Path> filter)
            throws IOException {
        List<Path> found = new ArrayList<>();
        for (String name : folder((DiskPath) folder).entries.keySet()) {
            if (filter.accept(folder.resolve(name))) {
                found.add(folder.resolve(name));
            }
        }
        return new DirectoryStream<>() {
            @Override
            public Iterator<Path> iterator() {
                return found.iterator();
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public void createDirectory(Path path, FileAttribute<?>... attributes) throws IOException {
        create((DiskPath) path, true);
    }

    @Override
    public void delete(Path name) throws IOException {
        DiskPath path = (DiskPath) name;
        if (!path.require().entries.isEmpty()) {
            throw new DirectoryNotEmptyException(path.toString());
        }
        path.disk().begin("delete", path);
        folder(path.getParent()).entries.remove(path.name());
    }

    @Override
    public void move(Path source, Path target, CopyOption... options) throws IOException {
        DiskPath from = (DiskPath) source;
        DiskPath to = (DiskPath) target;
        Inode moved = from.require();
        Inode folder = folder(to.getParent());
        if (options.length == 0 && to.find() != null) {
            throw new FileAlreadyExistsException(to.toString());
        }
        to.disk().begin("move to", to);
        folder(from.getParent()).entries.remove(from.name());
        folder.entries.put(to.name(), moved);
    }

    @Override
    public void checkAccess(Path path, AccessMode... modes) throws IOException {
        ((DiskPath) path).require();
    }

    @Override
    public <A extends BasicFileAttributes> A readAttributes(Path path, Class<A> type, LinkOption... options)
            throws IOException {
        return type.cast(((DiskPath) path).require());
    }

    @Override
    public <V extends FileAttributeView> @Nullable V getFileAttributeView(
            Path name, Class<V> type, LinkOption... options) {
        DiskPath path = (DiskPath) name;
        return type != BasicFileAttributeView.class
                ? null
                : type.cast(new BasicFileAttributeView() {
                    @Override
                    public String name() {
                        return "basic";
                    }

                    @Override
                    public BasicFileAttributes readAttributes() throws IOException {
                        return path.require();
                    }

                    @Override
                    public void setTimes(FileTime modified, FileTime accessed, FileTime created) throws IOException {
                        path.require().modified = modified.toMillis();
                    }
                });
    }

    @Override
    public boolean isSameFile(Path one, Path other) {
        return one.equals(other);
    }

    @Override
    public boolean isHidden(Path path) {
        return false;
    }

    @Override
    public String getScheme() {
        return "simulated";
    }

    @Override
    public void copy(Path source, Path target, CopyOption... options) {
        throw new UnsupportedOperationException();
    }

    @Override
    public FileSystem newFileSystem(URI uri, Map<String, ?> settings) {
        throw new UnsupportedOperationException();
    }

    @Override
    public FileSystem getFileSystem(URI uri) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Path getPath(URI uri) {
        throw new UnsupportedOperationException();
    }

    @Override
    public FileStore getFileStore(Path path) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Map<String, Object> readAttributes(Path path, String attributes, LinkOption... options) throws IOException {
        return ((DiskPath) path).require().status();
    }

    /** Every file has the same mode and owner, as on FAT. */
    @Override
    public void setAttribute(Path path, String attribute, Object value, LinkOption... options) throws IOException {
        ((DiskPath) path).require();
    }

    private static void create(DiskPath path, boolean isFolder) throws IOException {
        if (path.find() != null) {
            throw new FileAlreadyExistsException(path.toString());
        }
        Inode parent = folder(path.getParent());
        Disk disk = path.disk();
        disk.begin("create", path);
        if (disk.free() == 0) {
            throw disk.full();
        }
        parent.entries.put(path.name(), new Inode(isFolder, disk.now()));
        parent.modified = disk.now();
    }

    private static Inode folder(DiskPath path) throws IOException {
        Inode inode = path.require();
        if (!inode.isDirectory()) {
            throw new NotDirectoryException(path.toString());
        }
        return inode;
    }
}
