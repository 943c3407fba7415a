package org.shardproof.client.volume.format;

import java.util.Base64;
import java.util.Comparator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.tree.RemotePath;

/**
 * The name of an empty directory that publishes a head, or the share pointers that go with one. A change to the volume's
 * state that leaves its files alone is a new revision of the same version.
 *
 * @param token what the name carries, sealed
 * @param dated in a protected volume, a time in seconds before which the ledger recorded the name; otherwise 0
 */
public record VersionName(long number, int revision, boolean pointers, String token, long dated) {
    public static final Comparator<VersionName> IN_ORDER =
            Comparator.comparingLong(VersionName::number).thenComparingInt(VersionName::revision);

    /** A commit reads each directory that it changes, so those are kept small. */
    public static final int PER_DIRECTORY = 32;

    public static final int PER_GROUP = PER_DIRECTORY * PER_DIRECTORY;

    private static final Pattern NAME =
            Pattern.compile("(\\d{1,18})\\.(\\d{1,9})\\.(s\\.)?([A-Za-z0-9_-]+)(?:@([1-9]\\d{0,11}))?");

    public static VersionName parse(String name) {
        Matcher parts = NAME.matcher(name);
        Decoder.expect(parts.matches(), "a version's name is not as expected");
        return new VersionName(
                Long.parseLong(parts.group(1)),
                Integer.parseInt(parts.group(2)),
                parts.group(3) != null,
                parts.group(4),
                parts.group(5) == null ? 0 : Long.parseLong(parts.group(5)));
    }

    public static VersionName sealing(long number, int revision, boolean pointers, Bytes secret, Bytes plain) {
        byte[] sealed = Seal.seal(key(secret, number, revision), plain.array());
        return new VersionName(
                number,
                revision,
                pointers,
                Base64.getUrlEncoder().withoutPadding().encodeToString(sealed),
                0);
    }

    public Bytes open(Bytes secret) {
        // The one length that base64 cannot have.
        Decoder.expect(token.length() % 4 != 1, "a version's name is cut short");
        return new Bytes(
                Seal.open(key(secret, number, revision), Base64.getUrlDecoder().decode(token)));
    }

    public boolean isDated() {
        return dated > 0;
    }

    public VersionName datedAt(long time) {
        return new VersionName(number, revision, pointers, token, time);
    }

    public RemotePath path() {
        return ObjectNames.VERSIONS
                .child(Long.toString(number / PER_GROUP))
                .child(Long.toString(number / PER_DIRECTORY))
                .child(number + "." + revision + (pointers ? ".s." : ".") + token + (isDated() ? "@" + dated : ""));
    }

    private static byte[] key(Bytes secret, long number, int revision) {
        return Seal.mac(secret.array(), Bytes.utf8(number + "." + revision).array());
    }
}
