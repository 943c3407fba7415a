package org.shardproof.client.cipher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.EncryptedSize;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.testing.PerFileEncryption;

class FileCipherTest {
    private static final Wallet OWNER = Wallet.generate(new Random(1));
    private static final AllocationId ID =
            new AllocationId(Hashes.sha3("allocation").hex());
    private static final Keyring KEYS = Keyring.ofOwner(OWNER, ID);
    private static final int BLOCK = Limits.BLOCK_BYTES;

    private record Encrypted(byte[] bytes, ObjectRecord record) {}

    private static byte[] text(int size) {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        return bytes;
    }

    private static Encrypted encrypt(String path, byte[] plain) throws IOException {
        PerFileEncryption file =
                PerFileEncryption.of(OWNER, ID, new RemotePath(path), Instant.EPOCH, plain, new byte[0]);
        return new Encrypted(file.stored(), record(path, file.stored().length, file.wrappedKey()));
    }

    private static ObjectRecord record(String path, long size, String key) {
        return ObjectRecord.file(
                new RemotePath(path),
                "",
                size,
                new CodedContent(size, Hashes.sha3(""), List.of(), null),
                Attributes.NONE.withKey(key));
    }

    private static byte[] open(Keyring keys, ObjectRecord record, byte[] stored, int from, int to) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteSink sink = keys.open(record).cipher().decrypting(record.path(), from, to, out::write);
        int end = (int) Math.min(stored.length, EncryptedSize.count(to) * BLOCK);
        for (int at = from / EncryptedSize.PLAIN_BYTES * BLOCK; at < end; at += 10_007) {
            sink.accept(stored, at, Math.min(10_007, end - at));
        }
        return out.toByteArray();
    }

    @Property(tries = 60, seed = "7")
    void anyRangeComesBack(
            @ForAll @IntRange(max = 3) int chunks, @ForAll @IntRange(min = -2, max = 2) int beside, @ForAll long seed)
            throws IOException {
        byte[] plain = text(Math.max(1, chunks * EncryptedSize.PLAIN_BYTES + beside));
        Encrypted encrypted = encrypt("/f", plain);
        Random random = new Random(seed);
        int from = random.nextInt(plain.length);
        int to = random.nextInt(from, plain.length) + 1;

        assertThat(encrypted.record().plainSize()).isEqualTo(plain.length);
        assertThat(KEYS.open(encrypted.record()).hash()).isEqualTo(Hash.of(Hashes.sha256(plain)));
        assertThat(open(KEYS, encrypted.record(), encrypted.bytes(), 0, plain.length))
                .isEqualTo(plain);
        assertThat(open(KEYS, encrypted.record(), encrypted.bytes(), from, to))
                .isEqualTo(Arrays.copyOfRange(plain, from, to));
    }

    /** The figures are from an independent script, which followed the description of the format. */
    @Test
    void theFormatIsTheDocumentedOne() throws IOException {
        Wallet owner = Wallet.fromMnemonic("abandon ".repeat(11) + "about");
        PerFileEncryption encryption = PerFileEncryption.of(
                owner,
                new AllocationId("00".repeat(32)),
                new RemotePath("/d/é"),
                Instant.EPOCH,
                new byte[70_000],
                new byte[0]);

        assertThat(Hashes.hex(Hashes.sha256(encryption.stored())))
                .isEqualTo("e3645576d0801f8550852f7c362c5fe3da35e7a66eef0e754715b6015c6147eb");
        assertThat(encryption.wrappedKey())
                .isEqualTo(
                        "1.0yg_188yPFJvCJac0-K4IpNWCTmayndJxS59OJlFAWdnDp1xTNyVsKImdsuu3LQtuQ_fn5EM0ojcVFTQlOOOylvhaQgu2nfw");
    }

    /** Whole chunks are handled where they lie, and others through a buffer. */
    @ParameterizedTest
    @ValueSource(ints = {1000, BLOCK - 1, BLOCK, BLOCK + 1, 5 * BLOCK / 2})
    void portionsOfAnySizeGiveTheSameBytes(int portion) throws IOException {
        byte[] plain = text(4 * EncryptedSize.PLAIN_BYTES + 5);
        Encrypted expected = encrypt("/f", plain);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteSink sink =
                KEYS.open(expected.record()).cipher().decrypting(new RemotePath("/f"), 0, plain.length, out::write);

        byte[] stored = expected.bytes();
        for (int at = 0; at < stored.length; at += portion) {
            sink.accept(stored, at, Math.min(portion, stored.length - at));
        }

        assertThat(out.toByteArray()).isEqualTo(plain);
    }

    @Test
    void reorderedCutAndAlteredChunksAreCaught() throws IOException {
        Encrypted encrypted = encrypt("/f", text(3 * EncryptedSize.PLAIN_BYTES));
        byte[] swapped = encrypted.bytes().clone();
        System.arraycopy(encrypted.bytes(), BLOCK, swapped, 0, BLOCK);
        System.arraycopy(encrypted.bytes(), 0, swapped, BLOCK, BLOCK);
        byte[] flipped = encrypted.bytes().clone();
        flipped[BLOCK + 99] ^= 1;
        ObjectRecord shorter =
                record("/f", 2L * BLOCK, encrypted.record().attributes().key());

        assertThatThrownBy(() -> open(KEYS, encrypted.record(), swapped, 0, 1))
                .hasMessage("chunk 0 of /f is not as it was encrypted");
        assertThatThrownBy(() -> open(KEYS, encrypted.record(), flipped, 0, 3 * EncryptedSize.PLAIN_BYTES))
                .hasMessageStartingWith("chunk 1 ");
        assertThatThrownBy(() -> open(KEYS, shorter, encrypted.bytes(), 0, 2 * EncryptedSize.PLAIN_BYTES))
                .hasMessageStartingWith("chunk 1 ");
    }

    @Test
    void aTicketsKeyOpensOnlyWhatLiesBelowItsPath() throws IOException {
        ObjectRecord inside = encrypt("/d/e/f", text(5)).record();
        ObjectRecord outside = encrypt("/other/f", text(5)).record();
        String key = Hashes.hex(PerFileEncryption.pathKey(OWNER, ID, new RemotePath("/d")));
        Function<String, AuthTicket> ticket = path -> AuthTicket.issue(ID, record(path, 0, ""), "", 0, 0, OWNER);

        assertThat(Keyring.ofShare(ticket.apply("/d"), key).open(inside).hash())
                .isEqualTo(KEYS.open(inside).hash());
        assertThatThrownBy(() -> Keyring.ofShare(ticket.apply("/other"), key).open(outside))
                .hasMessage("this key does not open /other/f");
        assertThatThrownBy(() -> Keyring.ofShare(ticket.apply("/d"), "").open(inside))
                .hasMessageContaining("has lost its key");
        assertThatThrownBy(() -> KEYS.open(record("/f", 28, "2.abc"))).hasMessageContaining("newer version");
    }
}
