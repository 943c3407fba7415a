package org.shardproof.gateway.keys;

import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.RemotePath;

/** The access keys of one allocation. A running gateway sees a new or a revoked one at its next request. */
public final class AccessKeys {
    private static final int ID_BYTES = 9;
    private static final int SECRET_BYTES = 20;

    record Stored(List<AccessKey> keys) {
        Stored plus(AccessKey key) {
            return new Stored(Stream.concat(keys.stream(), Stream.of(key)).toList());
        }

        Optional<AccessKey> owner() {
            return keys.stream().filter(AccessKey::owner).findFirst();
        }
    }

    private final SecureRandom random = new SecureRandom();
    private final SharedFile<Stored> file;
    private final Clock clock;

    public AccessKeys(Path file, Clock clock) {
        this.file = new SharedFile<>(file, Stored.class, new Stored(List.of()));
        this.clock = clock;
    }

    /** The owner's own key to everything. It is made at the first call, and again after it was revoked. */
    public AccessKey owner() {
        return file.update(stored -> stored.owner().isPresent()
                        ? stored
                        : stored.plus(generate(RemotePath.ROOT, Access.READ_WRITE, true)))
                .owner()
                .orElseThrow();
    }

    public AccessKey create(RemotePath path, Access access) {
        AccessKey key = generate(path.check(), access, false);
        file.update(stored -> stored.plus(key));
        return key;
    }

    /** Oldest first. */
    public List<AccessKey> list() {
        return file.read().keys();
    }

    public Optional<AccessKey> find(String accessKey) {
        return list().stream().filter(key -> key.accessKey().equals(accessKey)).findFirst();
    }

    public void revoke(String accessKey) {
        file.update(stored -> {
            List<AccessKey> left = stored.keys().stream()
                    .filter(key -> !key.accessKey().equals(accessKey))
                    .toList();
            ShardproofException.require(
                    left.size() < stored.keys().size(), ErrorCode.NOT_FOUND, "no such access key: " + accessKey);
            return new Stored(left);
        });
    }

    /** Of S3's lengths, and in hex, which needs no quoting anywhere. */
    private AccessKey generate(RemotePath path, Access access, boolean owner) {
        return new AccessKey(
                "SP" + hex(ID_BYTES).toUpperCase(Locale.ROOT),
                hex(SECRET_BYTES),
                path,
                access,
                clock.instant().getEpochSecond(),
                owner);
    }

    private String hex(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return Hashes.hex(bytes);
    }
}
