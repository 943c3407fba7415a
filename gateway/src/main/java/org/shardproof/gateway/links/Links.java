package org.shardproof.gateway.links;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.keys.AccessKey;
import org.shardproof.gateway.keys.AccessKeys;
import org.shardproof.gateway.keys.SharedFile;

/** The links of one allocation. They lie in the home and not in the volume, so that no restore revives a revoked one. */
public final class Links {
    public static final Duration LONGEST = Duration.ofDays(3650);

    private static final int MOST_PER_MAKER = 1000;
    private static final int TOKEN_BYTES = 16;

    record Stored(List<Link> links) {}

    private final SecureRandom random = new SecureRandom();
    private final SharedFile<Stored> file;
    private final AccessKeys keys;
    private final Clock clock;

    public Links(Path file, AccessKeys keys, Clock clock) {
        this.file = new SharedFile<>(file, Stored.class, new Stored(List.of()));
        this.keys = keys;
        this.clock = clock;
    }

    public Link create(RemotePath path, Duration life, String maker) {
        ShardproofException.require(
                life.toSeconds() > 0 && life.compareTo(LONGEST) <= 0,
                ErrorCode.INVALID_PARAMETERS,
                "a link lasts from a second to " + LONGEST.toDays() + " days");
        byte[] token = new byte[TOKEN_BYTES];
        random.nextBytes(token);
        Link link = new Link(Hashes.hex(token), path, clock.instant().plus(life).getEpochSecond(), maker);
        file.update(stored -> {
            List<Link> links = new ArrayList<>(inForce(stored));
            ShardproofException.require(
                    links.stream().filter(other -> other.maker().equals(maker)).count() < MOST_PER_MAKER,
                    ErrorCode.LIMIT_EXCEEDED,
                    "you have " + MOST_PER_MAKER + " links in force, which is the limit; revoke some");
            links.add(link);
            return new Stored(links);
        });
        return link;
    }

    /** Those in force, oldest first. */
    public List<Link> list() {
        return inForce(file.read());
    }

    /** Empty unless it is in force. */
    public Optional<Link> find(String token) {
        return list().stream()
                .filter(link -> MessageDigest.isEqual(
                        token.getBytes(UTF_8), link.token().getBytes(UTF_8)))
                .findFirst();
    }

    public void revoke(Link link) {
        file.update(stored -> new Stored(
                inForce(stored).stream().filter(other -> !other.equals(link)).toList()));
    }

    private List<Link> inForce(Stored stored) {
        long now = clock.instant().getEpochSecond();
        Set<String> makers = keys.list().stream().map(AccessKey::accessKey).collect(Collectors.toSet());
        return stored.links().stream()
                .filter(link -> link.expires() > now && (link.maker().isEmpty() || makers.contains(link.maker())))
                .toList();
    }
}
