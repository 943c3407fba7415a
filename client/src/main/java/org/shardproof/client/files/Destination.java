package org.shardproof.client.files;

import java.nio.file.Path;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.local.LocalFile;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.core.tree.RemotePath;

/** Where a {@link TreeUpdate} stores a tree. {@code E} is its entry, and null is none. Any call may leave its file out by throwing. */
interface Destination<E> {
    /** A stored directory that is being brought up to date, in the order of its names. */
    interface Folder<E> {

        @Nullable
        E find(Bytes name);

        /** Hands over the entries between the last local name and this one, or with null all that remain. Unless the sync deletes, it may skip them. */
        void othersBefore(@Nullable Bytes name, BiConsumer<Bytes, E> visitor);

        void set(Bytes name, @Nullable E before, @Nullable E after);

        /** Unless it is {@code current}, the directory keeps its stored time and mode. */
        @Nullable
        E finish(boolean current, boolean mountPoint);
    }

    StoredFile view(RemotePath path, E entry);

    boolean wasMountPoint(Path local, E directory);

    /** What can be read of a stored directory's entries. */
    void forEachChild(RemotePath path, E directory, BiConsumer<Bytes, E> visitor);

    void checkStorable(LocalFile file);

    Folder<E> enter(LocalFile directory, int names, @Nullable E stored);

    /** Stores a file or a link, and reports it as sent. */
    @Nullable
    E send(LocalFile file, @Nullable E earlier);

    /** For one that has the stored bytes, and perhaps another time or mode. */
    E keep(LocalFile file, E stored);

    /** {@code inTheWay} if something of the other kind takes its place. */
    void removing(RemotePath path, boolean inTheWay);
}
