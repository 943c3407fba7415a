package org.shardproof.client.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.ledger.backup.BackupId;

class BackupArchiveTest {
    private static final Wallet OPERATOR = Wallet.generate(new Random(1));
    private static final BackupKey KEY = BackupKey.of(OPERATOR);
    private static final BackupId ID = new BackupId(1_800_000_000_000L, 77);
    private static final int HEADER = 24;
    private static final int SEALED = BackupCipher.PART_BYTES + Seal.OVERHEAD;

    @TempDir
    private Path directory;

    private static byte[] random(int size) {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        return bytes;
    }

    private static byte[] encrypt(byte[] plain) throws IOException {
        ByteArrayOutputStream sealed = new ByteArrayOutputStream();
        try (OutputStream out = new BackupCipher.Encrypting(KEY, ID, sealed)) {
            out.write(plain);
        }
        return sealed.toByteArray();
    }

    private static byte[] decrypt(byte[] sealed) throws IOException {
        return new BackupCipher.Decrypting(KEY, new ByteArrayInputStream(sealed)).readAllBytes();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, (1 << 20) - 1, 1 << 20, (1 << 20) + 1, 2 << 20})
    void anyLengthComesBack(int size) throws IOException {
        assertThat(decrypt(encrypt(random(size)))).isEqualTo(random(size));
    }

    @Test
    void aFileThatIsCutReorderedOrRedatedDoesNotOpen() throws IOException {
        byte[] sound = encrypt(random(2 << 20));
        byte[] swapped = sound.clone();
        System.arraycopy(sound, HEADER, swapped, HEADER + SEALED, SEALED);
        System.arraycopy(sound, HEADER + SEALED, swapped, HEADER, SEALED);
        byte[] redated = sound.clone();
        redated[12]++;

        for (byte[] bad : List.of(
                Arrays.copyOf(sound, HEADER + SEALED), Arrays.copyOf(sound, HEADER + 2 * SEALED), swapped, redated)) {
            assertThatThrownBy(() -> decrypt(bad)).hasMessageContaining("damaged");
        }
    }

    @Test
    void thePhraseOpensItAndAnotherOperatorDoesNot() throws IOException {
        Path file = directory.resolve(ID.name());
        BackupArchive.write(
                file, KEY, ID, Map.of("nodes/ledger/wallet.json", out -> out.write("secret".getBytes(UTF_8))));

        BackupKey typed =
                BackupKey.candidates(WalletFile.candidates(KEY.phrase())).get(0);

        assertThat(BackupArchive.extract(file, typed, directory.resolve("home")))
                .isEqualTo(ID);
        assertThat(directory.resolve("home/nodes/ledger/wallet.json")).hasContent("secret");
        assertThat(new String(Files.readAllBytes(file), UTF_8)).doesNotContain("secret", "wallet.json");
        assertThatThrownBy(() -> BackupArchive.extract(file, new BackupKey(OPERATOR), directory.resolve("other")))
                .hasMessageContainingAll(file.toString(), "another operator's");
    }

    @Test
    void aFolderKeepsThreeAndTheLongestHistory() throws IOException {
        BackupFolder folder = new BackupFolder(directory.resolve("backups"));
        long[] rounds = {5000, 9000, 30, 60, 120, 240};

        for (int time = 0; time < rounds.length; time++) {
            folder.add(new BackupId(time, rounds[time]), Files.createFile(directory.resolve("new")));
        }

        assertThat(folder.list()).extracting(BackupId::round).containsExactly(240L, 120L, 60L, 9000L);
    }
}
