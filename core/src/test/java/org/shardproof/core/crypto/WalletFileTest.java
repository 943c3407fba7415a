package org.shardproof.core.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Parties.STRANGER;
import static org.shardproof.core.Refusals.assertRefused;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorCode;

class WalletFileTest {
    @TempDir
    Path directory;

    @Test
    void aNewWalletIsPrivateAndReadsBack() throws IOException {
        Path file = directory.resolve("new/folder/wallet.json");

        Wallet wallet = WalletFile.readOrCreate(file);

        assertThat(WalletFile.readOrCreate(file).privateKey()).isEqualTo(wallet.privateKey());
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        assertThat(file.getParent().toFile().list()).containsExactly("wallet.json");
        assertThat(wallet.toString()).doesNotContain(wallet.privateKey().substring(0, 16));
    }

    @Test
    void racingCreatorsAllGetTheWalletThatIsOnDisk() throws Exception {
        int racers = 8;
        CyclicBarrier start = new CyclicBarrier(racers);
        Callable<String> create = () -> {
            start.await();
            return WalletFile.readOrCreate(file()).id();
        };
        ExecutorService threads = Executors.newFixedThreadPool(racers);
        try {
            for (Future<String> id : threads.invokeAll(Collections.nCopies(racers, create))) {
                assertThat(id.get()).isEqualTo(WalletFile.read(file()).id());
            }
        } finally {
            threads.shutdown();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aWalletSurvivesAnEditor(String charset) throws IOException {
        Wallet wallet = WalletFile.readOrCreate(file());
        String saved = Files.readString(file())
                .replace(wallet.privateKey(), " " + wallet.privateKey().toUpperCase(Locale.ROOT) + "\\t")
                .replace(wallet.id(), wallet.id() + " ")
                .replace("\n", " \r\n");
        Files.writeString(file(), "\uFEFF\r\n" + saved, Charset.forName(charset));

        assertThat(WalletFile.read(file()).privateKey()).isEqualTo(wallet.privateKey());
    }

    @Test
    void aDamagedWalletIsNamedButNeverReplacedOrQuoted() throws IOException {
        Wallet wallet = WalletFile.readOrCreate(file());
        String sound = Files.readString(file());
        String secret = wallet.privateKey();
        for (String damaged : List.of(
                "",
                sound.substring(0, sound.indexOf(secret) + 70),
                sound.replace("\"" + secret + "\"", "x" + secret),
                sound.replace(secret, secret.substring(0, 100)),
                sound.replace(secret, STRANGER.privateKey()),
                sound.replace(wallet.id(), STRANGER.id()))) {
            Files.writeString(file(), damaged);

            assertRefused(ErrorCode.INVALID_PARAMETERS, () -> WalletFile.readOrCreate(file()))
                    .hasMessageStartingWith(file().toString())
                    .satisfies(e -> assertThat(trace(e)).doesNotContain(secret.substring(0, 16)));
            assertThat(file()).hasContent(damaged);
        }
    }

    @Test
    void aLinkToAnAbsentWalletIsLeftAlone() throws IOException {
        Files.createSymbolicLink(file(), directory.resolve("unmounted/wallet.json"));

        assertRefused(ErrorCode.NOT_FOUND, () -> WalletFile.readOrCreate(file()));
        assertThat(file()).isSymbolicLink();
    }

    @Test
    void aNewerVersionIsNamedWhateverItsShape() throws IOException {
        Files.writeString(file(), "{\"keys\": {\"encrypted\": true}, \"version\": \"2.0\"}");

        assertRefused(ErrorCode.UNSUPPORTED_FORMAT, () -> WalletFile.readOrCreate(file()))
                .hasMessageContaining("2.0");
    }

    @Test
    void spacingDoesNotChangeAMnemonic() {
        assertThat(Wallet.fromMnemonic(" one\u00A0two\r\n three\n").id())
                .isEqualTo(Wallet.fromMnemonic("one two three").id());
    }

    private Path file() {
        return directory.resolve("wallet.json");
    }

    private static String trace(Throwable failure) {
        StringWriter text = new StringWriter();
        failure.printStackTrace(new PrintWriter(text));
        return text.toString();
    }
}
