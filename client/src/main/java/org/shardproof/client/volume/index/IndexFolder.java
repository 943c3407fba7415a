package org.shardproof.client.volume.index;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Encoder;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.tree.RemotePath;

/**
 * The files in which an index outlives its process: segments, and a manifest that names them. Any of them may be deleted or
 * damaged at any time, and several processes may share them. The last to save wins.
 */
final class IndexFolder {
    private static final int FORMAT = 1;
    private static final String MANIFEST = "manifest";
    private static final String SEGMENT = ".segment";

    /** A younger segment that the manifest does not name may be a running process's. */
    private static final Duration ORPHAN_AGE = Duration.ofDays(1);

    /** {@code listed} has the hash that each directory of packs had when all in it were {@code covered}. */
    record Manifest(List<IndexSegment> segments, Collection<ObjectId> covered, Map<RemotePath, Hash> listed) {}

    private record Saved(List<String> files, List<ObjectId> covered, List<Map.Entry<RemotePath, Hash>> listed) {}

    private final Path folder;
    private final Bytes key;

    /** The segments that this process has loaded or written. */
    private final Set<String> known = new HashSet<>();

    IndexFolder(Path folder, Bytes key) {
        this.folder = folder;
        this.key = key;
    }

    /** Throws if there is none, or a part of it is missing. */
    Manifest load() throws IOException {
        Bytes plain = new Bytes(Seal.open(key.array(), Files.readAllBytes(folder.resolve(MANIFEST))));
        Saved saved = Decoder.whole(plain, in -> {
            in.format(FORMAT);
            return new Saved(
                    in.list(Decoder::text),
                    in.list(ObjectId::decode),
                    in.list(item -> Map.entry(new RemotePath(item.text()), new Hash(item.text()))));
        });
        known.addAll(saved.files());
        List<IndexSegment> segments = new ArrayList<>();
        for (String file : saved.files()) {
            segments.add(map(file));
        }
        return new Manifest(
                segments,
                saved.covered(),
                saved.listed().stream().collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
    }

    IndexSegment merge(IndexSegment one, IndexSegment other) throws IOException {
        DurableFiles.createDirectories(folder);
        String file = ObjectId.random() + "-" + (one.count() + other.count()) + SEGMENT;
        try (PendingFile out = new PendingFile(folder.resolve(file))) {
            one.mergeWith(other, out::write);
            out.commit();
        }
        known.add(file);
        return map(file);
    }

    /** Does nothing if another process has merged one of the segments away, since that one's manifest is then the better. */
    void save(Manifest manifest) throws IOException {
        List<String> files =
                manifest.segments().stream().map(IndexSegment::file).toList();
        if (!files.stream().allMatch(file -> Files.exists(folder.resolve(file)))) {
            return;
        }
        Bytes plain = new Encoder()
                .u8(FORMAT)
                .list(files, (file, out) -> out.text(file))
                .list(manifest.covered(), ObjectId::encode)
                .list(
                        manifest.listed().entrySet(),
                        (directory, out) -> out.text(directory.getKey().text())
                                .text(directory.getValue().hex()))
                .finish();
        DurableFiles.createDirectories(folder);
        DurableFiles.write(folder.resolve(MANIFEST), Seal.seal(key.array(), plain.array()));
        deleteAllBut(files);
    }

    private void deleteAllBut(List<String> kept) throws IOException {
        Instant old = Instant.now().minus(ORPHAN_AGE);
        try (DirectoryStream<Path> all = Files.newDirectoryStream(folder, "*{" + SEGMENT + ",.part}")) {
            for (Path file : all) {
                String name = String.valueOf(file.getFileName());
                if (!kept.contains(name)
                        && (known.remove(name)
                                || Files.getLastModifiedTime(file).toInstant().isBefore(old))) {
                    Files.deleteIfExists(file);
                }
            }
        }
    }

    /** The name says how many entries there are to be. */
    private IndexSegment map(String file) throws IOException {
        try (FileChannel channel = FileChannel.open(folder.resolve(file))) {
            if (!file.endsWith("-" + channel.size() / IndexSegment.ENTRY_BYTES + SEGMENT)) {
                throw new IOException(file + " has another size");
            }
            return new IndexSegment(channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size()), file);
        }
    }
}
