package org.shardproof.core.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.MessageDigest;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bouncycastle.jcajce.provider.digest.SHA3;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.Limits;

/** A file that appears under its name only when it is complete and on disk. Closing it before that leaves nothing. */
public final class PendingFile implements Closeable {
    private static final Set<Path> UNFINISHED = ConcurrentHashMap.newKeySet();
    private static final Pattern TEMPORARY = Pattern.compile("\\.shardproof-[0-9a-f-]+\\.part");
    private static final Set<PosixFilePermission> READ_WRITE = PosixFilePermissions.fromString("rw-------");
    private static final FileAttribute<?> PRIVATE = PosixFilePermissions.asFileAttribute(READ_WRITE);

    static {
        // Ctrl-C skips close().
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> UNFINISHED.forEach(path -> path.toFile().delete())));
    }

    private final Path target;
    private final Path temporary;
    private final FileChannel channel;
    private final OutputStream out;
    private final WriteBehind behind;
    private @Nullable Set<PosixFilePermission> permissions;

    /** Gives the complete file its name. */
    public interface Placement {
        void place(Path temporary, Path target) throws IOException;
    }

    /** One with the permissions that the user's umask gives. */
    public PendingFile(Path target) throws IOException {
        this(target, temporaryFor(target), StandardOpenOption.CREATE_NEW);
    }

    private PendingFile(Path target, Path temporary, StandardOpenOption creation, FileAttribute<?>... attributes)
            throws IOException {
        this.target = target;
        this.temporary = temporary;
        this.channel = FileChannel.open(
                temporary,
                Set.<OpenOption>of(
                        creation, StandardOpenOption.READ, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS),
                attributes);
        this.behind = new WriteBehind(temporary, channel);
        this.out = new BufferedOutputStream(behind);
        if (creation == StandardOpenOption.CREATE_NEW) {
            UNFINISHED.add(temporary);
        }
    }

    /** One that only its owner can read. */
    public static PendingFile privately(Path target) throws IOException {
        return new PendingFile(target, temporaryFor(target), StandardOpenOption.CREATE_NEW, PRIVATE);
    }

    /** An unused path from which a file can be renamed to the target. */
    public static Path temporaryFor(Path target) {
        return nearestDirectory(target).resolve(nameFor(UUID.randomUUID().toString()));
    }

    public static boolean isTemporary(String name) {
        return name.startsWith(".shardproof-") && TEMPORARY.matcher(name).matches();
    }

    /** A private one that outlives its process, and holds whatever an earlier process wrote for this target. */
    public static PendingFile resumable(Path target) throws IOException {
        byte[] path = target.toAbsolutePath().normalize().toString().getBytes(UTF_8);
        String name = nameFor(HexFormat.of().formatHex(new SHA3.Digest256().digest(path), 0, 16));
        Path nearest = nearestDirectory(target);
        // Directories on the way to the target may have been made since it was begun.
        Optional<Path> earlier = Stream.iterate(nearest, Objects::nonNull, Path::getParent)
                .map(directory -> directory.resolve(name))
                // Without following links, each miss costs two exceptions. Only here can a broken link be in the way.
                .filter(file ->
                        file.startsWith(nearest) ? Files.exists(file, LinkOption.NOFOLLOW_LINKS) : Files.exists(file))
                .findFirst();
        if (earlier.isPresent() && !isOwn(earlier.get())) {
            return privately(target);
        } else if (earlier.isPresent()
                && !Files.getPosixFilePermissions(earlier.get()).containsAll(READ_WRITE)) {
            // Its process was killed after giving it the final mode.
            Files.setPosixFilePermissions(earlier.get(), READ_WRITE);
        }
        PendingFile file =
                new PendingFile(target, earlier.orElse(nearest.resolve(name)), StandardOpenOption.CREATE, PRIVATE);
        if (file.lock()) {
            return file;
        }
        file.channel.close();
        return privately(target);
    }

    /** Keeps the most whole units of what is there, up to {@code most} bytes, digests them, and returns their length. */
    public long resume(long unit, long most, MessageDigest digest) throws IOException {
        out.flush();
        long kept = Math.min(channel.size(), most) / unit * unit;
        channel.truncate(kept);
        behind.continueAt(kept);
        ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(kept, Limits.BLOCK_BYTES));
        for (long at = 0; at < kept; at += buffer.limit()) {
            DurableFiles.readFully(channel, buffer.clear().limit((int) Math.min(buffer.capacity(), kept - at)), at);
            digest.update(buffer.flip());
        }
        return kept;
    }

    /** Closes a resumable file and leaves what it holds, if anything, for the next try. */
    public void suspend() throws IOException {
        out.flush();
        if (channel.size() > 0 && !UNFINISHED.contains(temporary)) {
            channel.close();
        }
    }

    /** Takes the permissions of the file to be replaced, if any, so that a private file stays private. */
    public void keepPermissions() throws IOException {
        PosixFileAttributeView view = Files.getFileAttributeView(temporary, PosixFileAttributeView.class);
        if (view != null && Files.exists(target)) {
            permissions = Files.getPosixFilePermissions(target);
            // Until it is finished, a later process may have to open it again.
            Set<PosixFilePermission> meanwhile =
                    EnumSet.of(PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE);
            meanwhile.addAll(permissions);
            view.setPermissions(meanwhile);
        }
    }

    /** Leaves a hole, and goes on writing at that position. */
    public void skipTo(long position) throws IOException {
        out.flush();
        behind.continueAt(position);
    }

    /** Ends the file with a hole. A channel can only shorten a file, so it first makes it too long. */
    public void extendTo(long size) throws IOException {
        skipTo(size);
        DurableFiles.writeFully(channel, ByteBuffer.allocate(1), size + Limits.BLOCK_BYTES);
        channel.truncate(size);
    }

    public void write(byte[] bytes, int offset, int length) throws IOException {
        out.write(bytes, offset, length);
    }

    /** The same as {@link #write}, for callers that need a stream. They must not close it. */
    public OutputStream stream() {
        return out;
    }

    public void sync() throws IOException {
        out.flush();
        channel.force(true);
    }

    public void commit() throws IOException {
        if (permissions != null) {
            Files.setPosixFilePermissions(temporary, permissions);
        }
        commit(DurableFiles::move);
    }

    /** The name is on disk only once the placement, or the caller, has synced its directory. */
    public void commit(Placement placement) throws IOException {
        sync();
        placement.place(temporary, target);
        channel.close();
    }

    @Override
    public void close() throws IOException {
        try (channel;
                behind) {
            if (channel.isOpen() || UNFINISHED.contains(temporary)) {
                Files.deleteIfExists(temporary);
            }
            UNFINISHED.remove(temporary);
        }
    }

    /** The name is checked again because the lock's last holder may have finished, and renamed the file. */
    private boolean lock() throws IOException {
        try {
            return channel.tryLock() != null && Files.exists(temporary);
        } catch (OverlappingFileLockException e) {
            return false;
        }
    }

    /** The name is predictable, so in a shared directory somebody else may have put a file there to read from. */
    private static boolean isOwn(Path file) throws IOException {
        return Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
                && Files.getOwner(file).getName().equals(System.getProperty("user.name"));
    }

    private static String nameFor(String key) {
        return ".shardproof-" + key + ".part";
    }

    /** The target's own directory is made only once there is a file to put in it. */
    private static Path nearestDirectory(Path target) {
        Path directory = DurableFiles.parentOf(target);
        while (!Files.exists(directory)) {
            directory = DurableFiles.parentOf(directory);
        }
        return directory;
    }
}
