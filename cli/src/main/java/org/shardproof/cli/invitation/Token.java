package org.shardproof.cli.invitation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bouncycastle.util.encoders.Base32;
import org.shardproof.cli.home.Contact;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.ledger.invitation.Invitation;

/**
 * An invitation as people pass it on. It has only letters and digits, states its length and ends in a checksum, so that
 * whatever a mail or a terminal adds can be told from what it has cut off. The ledger enforces the terms, not this copy.
 */
public record Token(boolean forUser, Contact contact, String secret, String host, int blobbers, int validators) {
    private static final Pattern START = Pattern.compile("sp(node|user)([0-9])");
    private static final String FORMAT = "1";
    private static final int SECRET_BYTES = 16;
    private static final int CHECK_BYTES = 4;

    /** Base32 writes so many bytes as so many characters, with no padding. */
    private static final int GROUP_BYTES = 5;

    private static final int GROUP_CHARS = 8;

    public static Token of(Contact contact, Invitation.Terms terms) {
        byte[] secret = new byte[SECRET_BYTES];
        new SecureRandom().nextBytes(secret);
        return new Token(
                terms.isForUser(), contact, Hashes.hex(secret), terms.host(), terms.blobbers(), terms.validators());
    }

    /** Whether it is meant as a token rather than an address, even if its start is missing. */
    public static boolean isMeant(String typed) {
        return !typed.contains("://")
                && (START.matcher(cleaned(typed)).find() || cleaned(typed).matches("[a-z2-7]{80,}"));
    }

    /** No error quotes the token. */
    public static Token parse(String typed) {
        String text = cleaned(typed);
        Matcher start = START.matcher(text);
        require(start.find(), "the start of the token is missing; it begins with spnode or spuser");
        require(start.group(2).equals(FORMAT), "the token is from a newer Shardproof, or mistyped");
        String body = text.substring(start.end());
        require(body.length() >= GROUP_CHARS, "the token is cut short; copy all of it");
        int groups = ByteBuffer.wrap(decoded(body.substring(0, GROUP_CHARS))).getChar();
        require(
                body.length() >= groups * GROUP_CHARS,
                "the token is cut short: " + (groups * GROUP_CHARS - body.length()) + " of its characters are missing");
        byte[] bytes = decoded(body.substring(0, Math.max(1, groups) * GROUP_CHARS));
        require(Arrays.equals(bytes, sealed(start.group(1), bytes.clone())), damaged());
        try {
            return read(
                    start.group(1).equals("user"),
                    new DataInputStream(new ByteArrayInputStream(bytes, 2, bytes.length)));
        } catch (IOException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, damaged(), e);
        }
    }

    /** Refuses one that is for the other command. */
    public Token requireFor(boolean user) {
        require(
                forUser == user,
                forUser
                        ? "the token is for a user; give it to 'shardproof connect'"
                        : "the token is for a machine; give it to 'shardproof join'");
        return this;
    }

    public String text() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeChar(0);
            out.writeUTF(String.join(" ", contact.urls()).replaceAll("(//[^/]+)/nodes/ledger(?= |$)", "$1"));
            out.writeUTF(host);
            out.writeByte(blobbers);
            out.writeByte(validators);
            out.writeByte(contact.trusted().size());
            for (byte[] part : Stream.concat(
                            Stream.of(secret, contact.key(), contact.authority())
                                    .map(Hashes::unhex),
                            contact.trusted().stream())
                    .toList()) {
                out.writeChar(part.length);
                out.write(part);
            }
        } catch (IOException e) {
            throw new IllegalStateException("memory can be written", e);
        }
        int groups = (bytes.size() + CHECK_BYTES + GROUP_BYTES - 1) / GROUP_BYTES;
        byte[] whole = Arrays.copyOf(bytes.toByteArray(), groups * GROUP_BYTES);
        ByteBuffer.wrap(whole).putChar((char) groups);
        String kind = forUser ? "user" : "node";
        return "sp" + kind + FORMAT + Base32.toBase32String(sealed(kind, whole)).toLowerCase(Locale.ROOT);
    }

    @Override
    public String toString() {
        return "a token for " + contact.urls().get(0);
    }

    private static Token read(boolean forUser, DataInputStream in) throws IOException {
        List<String> urls = List.of(in.readUTF().split(" ", -1));
        String host = in.readUTF();
        int blobbers = in.readUnsignedByte();
        int validators = in.readUnsignedByte();
        List<byte[]> parts = new ArrayList<>();
        for (int left = 3 + in.readUnsignedByte(); left > 0; left--) {
            parts.add(in.readNBytes(in.readChar()));
        }
        Contact contact =
                new Contact(urls, Hashes.hex(parts.get(1)), Hashes.hex(parts.get(2)), parts.subList(3, parts.size()));
        return new Token(forUser, contact, Hashes.hex(parts.get(0)), host, blobbers, validators);
    }

    /** Puts the checksum into the last bytes. */
    private static byte[] sealed(String kind, byte[] whole) {
        int end = whole.length - CHECK_BYTES;
        System.arraycopy(Hashes.sha256(kind.getBytes(UTF_8), Arrays.copyOf(whole, end)), 0, whole, end, CHECK_BYTES);
        return whole;
    }

    private static byte[] decoded(String groups) {
        require(groups.matches("[a-z2-7]*"), damaged());
        return Base32.decode(groups.toUpperCase(Locale.ROOT));
    }

    private static String cleaned(String typed) {
        return typed.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
    }

    private static String damaged() {
        return "the token is damaged: a character is wrong or missing; copy it again";
    }

    private static void require(boolean condition, String problem) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, problem);
    }
}
