package org.shardproof.client.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.shardproof.client.objects.write.ObjectSource;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * What a put will store in a plain allocation. It is gathered first, so that a bad name or an unreadable file stops it before any upload.
 *
 * @param leftOut a description of each link and special file, by the remote path that it would have
 * @param timeOnly the files whose content is stored already, so that only their time is to be changed
 */
public record LocalTree(List<Entry> entries, Map<String, String> leftOut, byte[] thumbnail, Set<RemotePath> timeOnly) {
    public record Entry(Path local, RemotePath remote, boolean directory, long size, Instant modified)
            implements ObjectSource {
        @Override
        public Instant readModified() throws IOException {
            return Files.getLastModifiedTime(local).toInstant();
        }

        @Override
        public InputStream open() throws IOException {
            return Files.newInputStream(local);
        }

        @Override
        public String description() {
            return local.toString();
        }

        boolean isStoredAs(ObjectRecord record) {
            if (directory != record.isDirectory()
                    || !record.attributes().modifiedAt().equals(Optional.of(modified))) {
                return false;
            }
            return directory || LocalFile.hasContent(local, record.plainSize(), record.actualFileHash());
        }
    }

    /** Links and special files below {@code top} are listed in {@code skipped}. {@code thumbnail} may be empty. */
    public static LocalTree scan(LocalFile top, byte[] thumbnail, Layout layout) {
        LocalTree tree = new LocalTree(new ArrayList<>(), new LinkedHashMap<>(), thumbnail, Set.of());
        tree.add(top, layout);
        return tree;
    }

    /** The same for as long as these files seem unchanged. A directory's time is left out, as any new file changes it. */
    String fingerprint(List<Entry> some) {
        MessageDigest digest = Hashes.newSha256();
        digest.update(Hashes.sha256(thumbnail));
        some.forEach(entry -> digest.update((Hashes.join(
                                entry.local().toAbsolutePath().normalize(),
                                entry.remote(),
                                entry.size(),
                                entry.directory() ? "" : entry.modified())
                        + "\0")
                .getBytes(UTF_8)));
        return Hashes.hex(digest.digest());
    }

    public List<String> skipped() {
        return List.copyOf(leftOut.values());
    }

    public long bytes() {
        return toSend().mapToLong(Entry::size).sum();
    }

    public long files() {
        return toSend().count();
    }

    public Stream<Entry> toSend() {
        return entries.stream().filter(entry -> !entry.directory() && !timeOnly.contains(entry.remote()));
    }

    private void add(LocalFile file, Layout layout) {
        if (file.isLeftOut()) {
            leftOut.put(file.remote().text(), file.description());
            return;
        }
        CodedContent.checkSize(file.local().toString(), file.size(), layout);
        if (!file.isDirectory() || !file.remote().isRoot()) {
            entries.add(new Entry(file.local(), file.remote(), file.isDirectory(), file.size(), file.modified()));
        }
        List<Bytes> names = file.isDirectory() ? file.names() : List.of();
        ShardproofException.require(
                names.size() <= Limits.DIRECTORY_ENTRIES,
                ErrorCode.LIMIT_EXCEEDED,
                file.local() + " has more than " + Limits.DIRECTORY_ENTRIES + " entries, the limit for one directory");
        names.forEach(name -> add(file.child(name), layout));
    }
}
