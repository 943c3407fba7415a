package org.shardproof.core.offline;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.merkle.Manifest;

/** Codes a file into {@code 0.shard}, {@code 1.shard}… and a manifest, in one pass. */
public final class OfflineEncoder {
    private final Segments segments;
    private final Path directory;
    private final List<ShardWriter> writers = new ArrayList<>();
    private final Manifest segmentHashes = new Manifest();
    private long size;

    private OfflineEncoder(Segments segments, Path directory) {
        this.segments = segments;
        this.directory = directory;
    }

    /** Makes every piece a block, as the network does. */
    public static long defaultSegmentSize(Layout layout) {
        return (long) layout.data() * Limits.BLOCK_BYTES;
    }

    /** Returns the size if it is within the limit. */
    public static long checkSegmentSize(long size) {
        return Segments.checkSize(size);
    }

    /** Creates the directory if need be. One that holds any part of an encoding is refused, so nothing is replaced. */
    public static EncodeResult encode(Path file, Layout layout, long segmentSize, Path outDir) {
        OfflineEncoder encoder = new OfflineEncoder(new Segments(layout, segmentSize), outDir);
        try (InputStream in = open(file);
                OpenFiles outputs = new OpenFiles()) {
            DurableFiles.createDirectories(outDir);
            encoder.requireNoEncoding();
            encoder.writeShards(in, outputs);
            return encoder.commit(outputs);
        } catch (IOException e) {
            throw ShardproofException.io("encode " + file + " into " + outDir, e);
        }
    }

    private static InputStream open(Path file) {
        if (Files.isDirectory(file)) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, file + " is a directory, not a file");
        }
        try {
            return Files.newInputStream(file);
        } catch (IOException e) {
            throw ShardproofException.io("read " + file, e);
        }
    }

    private void requireNoEncoding() throws IOException {
        try (DirectoryStream<Path> taken = Files.newDirectoryStream(directory, ManifestFile::isReserved)) {
            ShardproofException.require(
                    !taken.iterator().hasNext(),
                    ErrorCode.DUPLICATE_FILE,
                    directory + " already holds shards or a " + ManifestFile.NAME
                            + "; remove them or choose another directory");
        }
    }

    private void writeShards(InputStream in, OpenFiles outputs) throws IOException {
        for (int slot = 0; slot < segments.layout().slots(); slot++) {
            PendingFile file = outputs.add(new PendingFile(ManifestFile.shardFile(directory, slot)));
            writers.add(new ShardWriter(file, segments));
        }
        byte[] segment = segments.newSegment();
        byte[][] windows = segments.newWindows();
        MessageDigest digest = Hashes.newSha256();
        int length;
        // Only the last segment may be short, even if the file grows meanwhile.
        do {
            length = in.readNBytes(segment, 0, (int) segments.size());
            if (length > 0) {
                digest.update(segment, 0, length);
                segmentHashes.add(digest.digest());
                writePieces(segment, length, windows);
                size += length;
            }
        } while (length == segments.size());
    }

    private void writePieces(byte[] segment, int length, byte[][] windows) throws IOException {
        Layout layout = segments.layout();
        int piece = segments.pieceBytes(length);
        Arrays.fill(segment, length, layout.data() * piece, (byte) 0);
        for (int at = 0; at < piece; at += segments.windowBytes()) {
            int count = Math.min(segments.windowBytes(), piece - at);
            for (int slot = 0; slot < layout.data(); slot++) {
                System.arraycopy(segment, slot * piece + at, windows[slot], 0, count);
            }
            ReedSolomon.of(layout).encode(windows, 0, count);
            for (int slot = 0; slot < layout.slots(); slot++) {
                writers.get(slot).write(windows[slot], count);
            }
        }
        writers.forEach(ShardWriter::endPiece);
    }

    private EncodeResult commit(OpenFiles outputs) throws IOException {
        List<EncodeResult.Shard> shards = new ArrayList<>();
        for (ShardWriter writer : writers) {
            shards.add(writer.finish());
        }
        Layout layout = segments.layout();
        Hash root = segmentHashes.integrityRoot();
        ManifestFile manifest = new ManifestFile(
                ManifestFile.VERSION, size, layout.data(), layout.parity(), segments.size(), root, shards);
        byte[] json = (Json.pretty(manifest) + "\n").getBytes(UTF_8);
        PendingFile manifestFile = outputs.add(new PendingFile(directory.resolve(ManifestFile.NAME)));
        manifestFile.write(json, 0, json.length);
        manifestFile.sync();

        // Another command may have used the directory meanwhile. The manifest goes last: it marks a whole encoding.
        requireNoEncoding();
        for (ShardWriter writer : writers) {
            writer.file().commit();
        }
        manifestFile.commit();
        return new EncodeResult(root, shards);
    }
}
