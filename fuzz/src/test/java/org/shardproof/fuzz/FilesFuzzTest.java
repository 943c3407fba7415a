package org.shardproof.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.fuzz.Fuzzing.passes;
import static org.shardproof.fuzz.Fuzzing.unlessRefused;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.Pem;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.offline.OfflineDecoder;
import org.shardproof.core.offline.OfflineEncoder;

/** What people keep in files, and may have damaged. */
class FilesFuzzTest {
    private static final byte[] CONTENT = "what the shards hold".getBytes(UTF_8);

    @TempDir
    static Path directory;

    @BeforeAll
    static void encode() throws IOException {
        Layout layout = new Layout(2, 1);
        OfflineEncoder.encode(
                Files.write(directory.resolve("original"), CONTENT),
                layout,
                OfflineEncoder.defaultSegmentSize(layout),
                directory.resolve("shards"));
    }

    @FuzzTest
    void manifest(byte[] input) throws IOException {
        Files.write(directory.resolve("shards/manifest.json"), input);
        Path decoded = directory.resolve("decoded");
        Files.deleteIfExists(decoded);

        if (passes(() -> OfflineDecoder.decode(directory.resolve("shards"), decoded))) {
            assertThat(decoded).hasBinaryContent(CONTENT);
        } else {
            assertThat(decoded).doesNotExist();
        }
    }

    @FuzzTest
    void walletFile(byte[] input) throws IOException {
        Path file = Files.write(directory.resolve("wallet.json"), input);
        Path copy = directory.resolve("copy.json");
        Files.deleteIfExists(copy);

        unlessRefused(() -> WalletFile.read(file)).ifPresent(wallet -> {
            assertThat(wallet.publicKey().verifies("00", wallet.sign("00"))).isTrue();
            WalletFile.create(copy, wallet);
            assertThat(WalletFile.read(copy).id()).isEqualTo(wallet.id());
        });
    }

    @FuzzTest
    void phrase(byte[] input) {
        unlessRefused(() -> Wallet.fromMnemonic(new String(input, UTF_8)))
                .ifPresent(wallet ->
                        assertThat(Wallet.fromMnemonic(wallet.phrase()).id()).isEqualTo(wallet.id()));
    }

    @FuzzTest
    void pem(byte[] input) throws IOException {
        Path file = Files.write(directory.resolve("file.pem"), input);

        assertThat(passes(() -> Pem.trust(file))).isEqualTo(passes(() -> Pem.certificates(file)));
        passes(() -> Pem.privateKey(file, "EC"));
        passes(() -> Pem.privateKey(file, "RSA"));
    }
}
