package org.shardproof.client.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.List;
import java.util.Set;
import org.shardproof.client.files.local.LocalFile;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.RemotePath;

/**
 * What a put will store in a plain allocation, parents first.
 *
 * @param timeOnly the files whose content is stored already, so that only their time is to be changed
 */
public record LocalTree(List<LocalFile> entries, byte[] thumbnail, Set<RemotePath> timeOnly) {
    /** The same for as long as these files seem unchanged. A directory's time is left out, as any new file changes it. */
    String fingerprint(List<LocalFile> some) {
        MessageDigest digest = Hashes.newSha256();
        digest.update(Hashes.sha256(thumbnail));
        some.forEach(entry -> digest.update(
                (Hashes.join(entry.local(), entry.remote(), entry.size(), entry.isDirectory() ? "" : entry.modified())
                                + "\0")
                        .getBytes(UTF_8)));
        return Hashes.hex(digest.digest());
    }

    public long bytes() {
        return entries.stream().filter(this::sends).mapToLong(LocalFile::size).sum();
    }

    boolean sends(LocalFile entry) {
        return !entry.isDirectory() && !timeOnly.contains(entry.remote());
    }
}
