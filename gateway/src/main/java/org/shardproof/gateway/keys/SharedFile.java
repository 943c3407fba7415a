package org.shardproof.gateway.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;

/** A small JSON file that only its owner can read, and that several processes change. Each read sees the latest change. */
public final class SharedFile<T> {
    /** A file lock belongs to the whole process, so its threads take turns here first. */
    private static final Object TURN = new Object();

    private record Parsed<T>(Bytes text, T value) {}

    private final Path file;
    private final Class<T> type;
    private final T whenAbsent;
    private volatile @Nullable Parsed<T> last;

    public SharedFile(Path file, Class<T> type, T whenAbsent) {
        this.file = file;
        this.type = type;
        this.whenAbsent = whenAbsent;
    }

    /** It compares bytes, since two changes can leave a file with the same time, size and inode. */
    public T read() {
        try {
            Bytes text = new Bytes(Files.readAllBytes(file));
            Parsed<T> known = last;
            if (known == null || !known.text().equals(text)) {
                known = new Parsed<>(text, parse(text));
                last = known;
            }
            return known.value();
        } catch (NoSuchFileException e) {
            return whenAbsent;
        } catch (IOException e) {
            throw ShardproofException.io("read " + file, e);
        }
    }

    private T parse(Bytes text) {
        try {
            return Json.parse(text.array(), type);
        } catch (ShardproofException e) {
            throw new ShardproofException(ErrorCode.CORRUPT_DATA, file + ": " + e.getMessage(), e);
        }
    }

    /** Returns the new value, once it is on disk. */
    public T update(UnaryOperator<T> change) {
        synchronized (TURN) {
            try {
                DurableFiles.createDirectories(DurableFiles.parentOf(file));
                try (FileChannel lock = FileChannel.open(
                        Path.of(file + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                    lock.lock();
                    T changed = change.apply(read());
                    DurableFiles.write(file, Json.pretty(changed).getBytes(UTF_8));
                    return changed;
                }
            } catch (IOException e) {
                throw ShardproofException.io("write " + file, e);
            }
        }
    }
}
