package org.shardproof.client.backup;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.backup.BackupId;

/** A backup's file: an encrypted zip of files from a home, and of the dump of the ledger's tables. */
public final class BackupArchive {
    /** Writes a file's content, and leaves the stream open. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private BackupArchive() {}

    /** The keys of {@code entries} are paths in the home. The file is synced. */
    public static void write(Path file, BackupKey key, BackupId id, Map<String, Content> entries) throws IOException {
        writeSynced(file, out -> {
            try (ZipOutputStream zip = new ZipOutputStream(new BackupCipher.Encrypting(key, id, out))) {
                // All that is large is compressed already.
                zip.setLevel(Deflater.NO_COMPRESSION);
                for (Map.Entry<String, Content> entry : entries.entrySet()) {
                    zip.putNextEntry(new ZipEntry(entry.getKey()));
                    entry.getValue().writeTo(zip);
                }
            }
        });
    }

    /** Fills {@code home}, a folder that is new or empty. Only this user can read its files. */
    public static BackupId extract(InputStream encrypted, BackupKey key, Path home) throws IOException {
        BackupCipher.Decrypting plain = new BackupCipher.Decrypting(key, encrypted);
        try (ZipInputStream zip = new ZipInputStream(plain)) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                Path target = home.resolve(entry.getName()).normalize();
                ShardproofException.require(
                        target.startsWith(home.normalize()),
                        ErrorCode.CORRUPT_DATA,
                        "it names a file outside the home");
                writeSynced(target, zip::transferTo);
            }
            plain.transferTo(OutputStream.nullOutputStream());
        }
        return plain.id();
    }

    public static BackupId extract(Path file, BackupKey key, Path home) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return extract(in, key, home);
        } catch (ShardproofException e) {
            throw new ShardproofException(e.code(), file + ": " + e.getMessage(), e);
        }
    }

    public static Hash sha256(Path file) throws IOException {
        MessageDigest digest = Hashes.newSha256();
        try (InputStream in = new DigestInputStream(Files.newInputStream(file), digest)) {
            in.transferTo(OutputStream.nullOutputStream());
        }
        return Hash.of(digest.digest());
    }

    /** A private file that appears whole or not at all, and leaves the disk the room that nodes need. */
    public static void writeSynced(Path file, Content content) throws IOException {
        DurableFiles.createDirectories(DurableFiles.parentOf(file));
        Path partial = Files.createTempFile(DurableFiles.parentOf(file), ".shardproof-", ".part");
        try {
            try (FileChannel channel = FileChannel.open(partial, StandardOpenOption.WRITE)) {
                OutputStream out = new BufferedOutputStream(new Appender(partial, channel), DurableFiles.SLICE_BYTES);
                content.writeTo(out);
                out.flush();
                channel.force(true);
            }
            DurableFiles.move(partial, file);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    private static final class Appender extends OutputStream {
        private final Path file;
        private final FileChannel channel;

        Appender(Path file, FileChannel channel) {
            this.file = file;
            this.channel = channel;
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            DiskSpace.requireForData(file, length);
            DurableFiles.writeFully(channel, ByteBuffer.wrap(bytes, offset, length), channel.size());
        }
    }
}
