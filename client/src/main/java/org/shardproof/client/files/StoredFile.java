package org.shardproof.client.files;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.client.volume.format.Metadata;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.tree.RemotePath;

/** A stored file, link, directory or thumbnail as its owner knows it, whether it is an object or an entry of a volume. */
public interface StoredFile {
    RemotePath path();

    boolean isDirectory();

    /** A directory's is that of all files below it. */
    long size();

    /** All that lies below a directory. */
    long entries();

    Optional<Instant> modified();

    /** When a file's bytes were stored, if that is known. */
    default Optional<Instant> stored() {
        return Optional.ofNullable(metadata().stored());
    }

    Metadata metadata();

    /** Present for a symbolic link, which has no bytes and no hash. */
    Optional<String> linkTarget();

    String mediaType();

    /** Of a file's bytes. */
    Hash hash();

    Optional<StoredFile> thumbnail();

    /** Passes on the bytes from {@code from} up to {@code to}, each once it is verified. */
    void read(long from, long to, ByteSink sink) throws IOException;

    /** Whether {@link #read} authenticates the very bytes that it passes on, so that their hash would prove nothing new. */
    default boolean isAuthenticated() {
        return false;
    }

    /** The objects that hold a file's bytes, in order, with the part of each that they take. */
    Stream<ObjectPart> parts();

    /** The objects that hold it, or in a volume all that lies below a directory. It may name one many times. */
    default Stream<RemotePath> objects() {
        return parts().map(ObjectPart::object);
    }

    /** How many segments a file has. */
    long pieces();

    /** The first piece from that one on for which something is stored. */
    Optional<FilePiece> pieceFrom(long number);
}
