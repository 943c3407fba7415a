package org.shardproof.core.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Parties.STRANGER;
import static org.shardproof.core.Refusals.assertRefused;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.milagro.amcl.BN254.ECP;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

class WalletFileTest {
    private static final Wallet BLS = Wallet.generate(Scheme.BLS0CHAIN, new Random(1));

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
        String signingKey = wallet.privateKey();
        for (String damaged : List.of(
                "",
                sound.substring(0, sound.indexOf(signingKey) + 70),
                sound.replace("\"" + signingKey + "\"", "x" + signingKey),
                sound.replace(signingKey, signingKey.substring(0, 100)),
                sound.replace(signingKey, STRANGER.privateKey()),
                sound.replace(wallet.id(), STRANGER.id()))) {
            Files.writeString(file(), damaged);

            assertRefused(ErrorCode.INVALID_PARAMETERS, () -> WalletFile.readOrCreate(file()))
                    .hasMessageStartingWith(file().toString())
                    .satisfies(e -> assertThat(trace(e)).doesNotContain(signingKey.substring(0, 16)));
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

    @ParameterizedTest
    @EnumSource(Scheme.class)
    void aWrittenWalletKeepsItsPhraseAndIsNeverReplaced(Scheme scheme) throws IOException {
        Wallet wallet = WalletFile.readOrCreate(file(), scheme);
        Path copy = directory.resolve("copy.json");

        WalletFile.create(copy, WalletFile.read(file()));

        String phrase = Json.parse(copy, JsonNode.class).get("mnemonics").asText();
        assertThat(phrase.split(" ")).hasSize(24);
        assertThat(wallet.publicKey().scheme()).isEqualTo(scheme);
        assertThat(Wallet.fromMnemonic(phrase, scheme).id()).isEqualTo(wallet.id());
        assertThat(wallet.toString()).isEqualTo("Wallet " + wallet.id());
        assertRefused(ErrorCode.DUPLICATE_FILE, () -> WalletFile.create(copy, STRANGER));
        assertThat(WalletFile.read(copy).privateKey()).isEqualTo(wallet.privateKey());
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aBarePhraseIsBlsUnlessToldOtherwise(String charset) throws IOException {
        String saved = BLS.phrase().toUpperCase(Locale.ROOT).replace(" ", " \r\n") + "\r\n";
        for (String mark : List.of("", "\uFEFF")) {
            Files.writeString(file(), mark + saved, Charset.forName(charset));

            assertThat(WalletFile.read(file()).id()).isEqualTo(BLS.id());
            assertThat(WalletFile.readOrCreate(file()).phrase()).isEqualTo(BLS.phrase());
            assertThat(WalletFile.read(file(), Scheme.ED25519).id())
                    .isEqualTo(Wallet.fromMnemonic(BLS.phrase()).id());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " \r\n", "\0\0\0\0"})
    void anEmptyFileIsCalledEmpty(String text) throws IOException {
        Files.writeString(file(), text);

        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> WalletFile.read(file()))
                .hasMessageStartingWith(file() + " is empty");
    }

    @Test
    void aPhraseThatDoesNotGiveTheKeyIsKeptButNotHandedOut() throws IOException {
        String other = Wallet.generate(Scheme.BLS0CHAIN, new Random(2)).phrase();
        WalletFile.create(file(), BLS);
        Files.writeString(file(), Files.readString(file()).replace(BLS.phrase(), other));

        Wallet wallet = WalletFile.read(file());
        WalletFile.create(directory.resolve("copy.json"), wallet);

        assertThat(wallet.phrase()).isEmpty();
        assertThat(directory.resolve("copy.json")).content().contains(other);
    }

    @Test
    void severalBlsKeysSignAsTheSumOfTheirSignatures() throws IOException {
        List<String> parts = split();
        storeBls(parts, false);
        String message = Hashes.sha3("message").hex();
        ECP sum = new ECP();
        for (String part : parts) {
            String signature = BlsSigningKey.parse(List.of(part)).sign(Hashes.unhex(message));
            sum.add(BlsEncoding.decodeSignature(signature).orElseThrow());
        }

        Wallet wallet = WalletFile.read(file());

        assertThat(wallet.id()).isEqualTo(BLS.id());
        assertThat(wallet.sign(message)).isEqualTo(BlsEncoding.encode(sum));
    }

    @Test
    void aSplitWalletLoadsOnlyWithAllItsParts() throws IOException {
        storeBls(split(), true);
        assertThat(WalletFile.read(file()).id()).isEqualTo(BLS.id());

        storeBls(split().subList(0, 1), true);
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> WalletFile.read(file()))
                .hasMessageContaining("split wallet");
    }

    @Test
    void unsoundBlsSecretsAreRefusedButNotQuoted() throws IOException {
        String signingKey = BLS.privateKey();
        BigInteger scalar = Bn254.fromLittleEndian(Hashes.unhex(signingKey));
        for (List<String> keys : List.<List<String>>of(
                List.of(),
                List.of("0".repeat(64)),
                List.of(signingKey.substring(0, 62)),
                List.of(signingKey.substring(0, 63) + "x"),
                List.of(signingKey, signingKey),
                List.of(STRANGER.privateKey()),
                List.of(Bn254.littleEndianHex(scalar.add(Bn254.R))),
                List.of(signingKey, Bn254.littleEndianHex(Bn254.R.subtract(scalar))))) {
            storeBls(keys, false);

            assertRefused(ErrorCode.INVALID_PARAMETERS, () -> WalletFile.read(file()))
                    .satisfies(e -> assertThat(trace(e))
                            .doesNotContain(
                                    signingKey.substring(0, 16), BLS.phrase().substring(0, 16)));
        }
    }

    /** Three keys whose sum passes r. */
    private static List<String> split() {
        BigInteger whole = Bn254.fromLittleEndian(Hashes.unhex(BLS.privateKey()));
        BigInteger first = Bn254.R.subtract(BigInteger.TEN);
        BigInteger second = Bn254.R.shiftRight(1);
        return Stream.of(first, second, whole.subtract(first).subtract(second).mod(Bn254.R))
                .map(Bn254::littleEndianHex)
                .toList();
    }

    private void storeBls(List<String> secrets, boolean split) throws IOException {
        List<WalletFile.KeyPair> keys = secrets.stream()
                .map(signingKey -> new WalletFile.KeyPair("", signingKey))
                .toList();
        Files.writeString(
                file(),
                Json.text(
                        new WalletFile.Stored(BLS.id(), BLS.publicKey().hex(), keys, BLS.phrase(), "1.0", "", split)));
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
