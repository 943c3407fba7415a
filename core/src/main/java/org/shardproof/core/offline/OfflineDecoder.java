package org.shardproof.core.offline;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.merkle.Manifest;

/** Restores a file from any d sound shards of an {@link OfflineEncoder}'s directory. */
public final class OfflineDecoder {
    private final Segments segments;
    private final Map<Integer, InputStream> sources = new HashMap<>();
    private final boolean[] present;
    private final int[] dataSlots;
    private final byte[][] windows;

    private OfflineDecoder(Segments segments) {
        this.segments = segments;
        this.present = new boolean[segments.layout().slots()];
        this.dataSlots = IntStream.range(0, segments.layout().data()).toArray();
        this.windows = segments.newWindows();
    }

    /** Writes or replaces {@code outFile} only once the whole of it matches the manifest's integrity root. */
    public static DecodeResult decode(Path dir, Path outFile) {
        ManifestFile manifest = ManifestFile.read(dir);
        Layout layout = manifest.segments().layout();
        try (OpenFiles files = new OpenFiles()) {
            Path target = target(dir, outFile, layout);
            ShardFileCheck check = ShardFileCheck.of(dir, manifest);
            check.requireEnough(dir, layout);

            OfflineDecoder decoder = new OfflineDecoder(manifest.segments());
            for (int slot : check.sound().subList(0, layout.data())) {
                InputStream shard = files.add(Files.newInputStream(ManifestFile.shardFile(dir, slot)));
                decoder.sources.put(slot, new BufferedInputStream(shard));
                decoder.present[slot] = true;
            }
            DurableFiles.createDirectories(DurableFiles.parentOf(target));
            PendingFile out = files.add(new PendingFile(target));
            out.keepPermissions();
            ShardproofException.require(
                    decoder.restore(manifest.size(), out).equals(manifest.integrityRoot()),
                    ErrorCode.CORRUPT_DATA,
                    "the file decoded from " + dir + " does not match its integrity root: " + ManifestFile.NAME
                            + " is damaged, or a shard changed while it was read");
            out.commit();
            return new DecodeResult(manifest.size(), check.missing(), check.damaged());
        } catch (IOException e) {
            throw ShardproofException.io("decode " + dir + " into " + outFile, e);
        }
    }

    /** The file to replace, behind any links. A rename would destroy a device, or a part of the encoding. */
    private static Path target(Path dir, Path outFile, Layout layout) throws IOException {
        boolean exists = Files.exists(outFile);
        if (exists && !Files.isRegularFile(outFile)) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, outFile + " is not a regular file");
        }
        Path target = exists ? outFile.toRealPath() : outFile;
        boolean taken = ManifestFile.isReserved(target) && isSame(DurableFiles.parentOf(target), dir);
        taken |= isSame(target, dir.resolve(ManifestFile.NAME));
        for (int slot = 0; slot < layout.slots(); slot++) {
            taken |= isSame(target, ManifestFile.shardFile(dir, slot));
        }
        ShardproofException.require(
                !taken, ErrorCode.INVALID_PARAMETERS, outFile + " belongs to the encoding; choose another output file");
        return target;
    }

    private static boolean isSame(Path a, Path b) throws IOException {
        return Files.exists(a) && Files.exists(b) && Files.isSameFile(a, b);
    }

    /** Returns the integrity root of what it wrote. */
    private Hash restore(long size, PendingFile out) throws IOException {
        Manifest segmentHashes = new Manifest();
        MessageDigest digest = Hashes.newSha256();
        byte[] segment = segments.newSegment();
        for (long left = size; left > 0; left -= segments.size()) {
            int length = (int) Math.min(segments.size(), left);
            readSegment(segment, segments.pieceBytes(length));
            digest.update(segment, 0, length);
            segmentHashes.add(digest.digest());
            out.write(segment, 0, length);
        }
        return segmentHashes.integrityRoot();
    }

    private void readSegment(byte[] segment, int piece) throws IOException {
        for (int at = 0; at < piece; at += segments.windowBytes()) {
            int count = Math.min(segments.windowBytes(), piece - at);
            for (Map.Entry<Integer, InputStream> source : sources.entrySet()) {
                if (source.getValue().readNBytes(windows[source.getKey()], 0, count) < count) {
                    throw new EOFException("shard " + source.getKey() + " shrank while it was read");
                }
            }
            ReedSolomon.of(segments.layout()).reconstruct(windows, present, dataSlots, 0, count);
            for (int slot : dataSlots) {
                System.arraycopy(windows[slot], 0, segment, slot * piece + at, count);
            }
        }
    }
}
