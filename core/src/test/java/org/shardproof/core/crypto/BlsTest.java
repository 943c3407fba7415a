package org.shardproof.core.crypto;

import static java.math.BigInteger.ONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.JsonEdits.with;
import static org.shardproof.core.Parties.BLOBBER;
import static org.shardproof.core.Parties.OWNER;
import static org.shardproof.core.Refusals.assertRefused;
import static org.shardproof.core.crypto.Bn254.P;
import static org.shardproof.core.crypto.Bn254.R;
import static org.shardproof.core.crypto.Bn254.big;
import static org.shardproof.core.crypto.Bn254.coordinate;

import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.milagro.amcl.BN254.ECP;
import org.apache.milagro.amcl.BN254.ECP2;
import org.apache.milagro.amcl.BN254.FP2;
import org.junit.jupiter.api.Test;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;

class BlsTest {
    private static final Wallet WALLET = Wallet.generate(Scheme.BLS0CHAIN, new Random(1));
    private static final PublicKey KEY = WALLET.publicKey();
    private static final String MESSAGE = Hashes.sha3("message").hex();
    private static final String SIGNATURE = WALLET.sign(MESSAGE);

    /** From herumi's library, so that one outside answer is checked even without the vector files. */
    @Test
    void aKnownAnswerMatches() {
        Wallet wallet = new Wallet(
                BlsSigningKey.parse(List.of("a931522f9949ff26b22db98b26e59cc92258457965f13ce6113cc2b5d2165513")), "");

        assertThat(wallet.publicKey().hex())
                .isEqualTo("47e94b6c5399f8c0005c6f3202dec43e37d171b0eff24d75cdcf14861f088106"
                        + "cf88df15b3335dcd0806365db4d1b3e70579a8bd82eb665c881ef2273d6bdd03");
        assertThat(wallet.sign("eb82aa875b3298ae7e625d8d8f13475004a4942bd8fcd7285e8ab9ad20651872"))
                .isEqualTo("e57d3c4df83fa490643048cac1eb553706f9dd543b0e9753dcb7cb5902f48a95");
    }

    @Test
    void keysOnTheTwistButOutsideTheSubgroupAreRefused() {
        List<ECP2> strays = IntStream.range(1, 30)
                .mapToObj(x -> new ECP2(new FP2(big(BigInteger.valueOf(x)), big(ONE))))
                .filter(point -> !point.is_infinity())
                .toList();

        assertThat(strays).hasSizeGreaterThan(8).allSatisfy(stray -> {
            ECP2 cofactorPart = stray.mul(big(R));
            ECP2 disguised = BlsEncoding.decodeKey(KEY.hex());
            disguised.add(cofactorPart);
            for (ECP2 point : List.of(stray, cofactorPart, disguised)) {
                assertKeyRefused(BlsEncoding.encode(point), "subgroup");
                assertKeyRefused(longForm(point), "subgroup");
            }
        });
    }

    @Test
    void infinityIsNoKey() {
        assertKeyRefused("0".repeat(128), "infinity");
        assertKeyRefused("0".repeat(126) + "80", "bls0chain public key");
        assertKeyRefused("04" + "0".repeat(256), "not a point");
    }

    @Test
    void aKeyHasNoOtherSpellings() {
        String hex = KEY.hex();
        String longForm = longForm(BlsEncoding.decodeKey(hex));

        assertThat(new PublicKey(longForm)).isEqualTo(KEY);
        assertKeyRefused(plusP(hex.substring(0, 64)) + hex.substring(64), "modulus");
        assertKeyRefused(hex.substring(0, 64) + plusP(hex.substring(64)), "modulus");
        for (int start = 2; start < longForm.length(); start += 64) {
            assertKeyRefused(adding(longForm, start, P), "modulus");
            assertKeyRefused(adding(longForm, start, BigInteger.TWO), "not a point");
        }
        assertKeyRefused("06" + longForm.substring(2), "04");
        for (String text : List.of("", hex.toUpperCase(Locale.ROOT), hex + "00", hex.substring(2), " " + hex)) {
            assertKeyRefused(text, "hex digits");
        }
    }

    @Test
    void aSignatureMayBeGivenAsCoordinatesWithOrWithoutLeadingZeros() {
        for (int i = 0; i < 8; i++) {
            String message = Hashes.sha3("message " + i).hex();
            ECP point = BlsEncoding.decodeSignature(WALLET.sign(message)).orElseThrow();
            BigInteger x = coordinate(point.getX());
            BigInteger y = coordinate(point.getY());

            assertThat(KEY.verifies(message, "(%064x,%064x)".formatted(x, y))).isTrue();
            assertThat(KEY.verifies(message, pair(x, y))).isTrue();
            assertThat(KEY.verifies(MESSAGE, pair(x, y))).isFalse();
        }
    }

    @Test
    void unsoundSignaturesAreFalse() {
        ECP point = BlsEncoding.decodeSignature(SIGNATURE).orElseThrow();
        BigInteger x = coordinate(point.getX());
        BigInteger y = coordinate(point.getY());
        point.neg();

        assertThat(List.of(
                        "",
                        "(",
                        "()",
                        "(,)",
                        "(0,0)",
                        "(0,1)",
                        "(-1,1)",
                        "(" + "1".repeat(100_000) + ",1)",
                        "0".repeat(64),
                        "0".repeat(62) + "80",
                        "f".repeat(64),
                        "z".repeat(64),
                        SIGNATURE + "00",
                        SIGNATURE.toUpperCase(Locale.ROOT),
                        plusP(SIGNATURE),
                        BlsEncoding.encode(point),
                        pair(x.add(P), y),
                        pair(x, y.add(P)),
                        pair(x, y.add(BigInteger.TWO)),
                        pair(x, P.subtract(y)),
                        pair(x, y) + "\n",
                        OWNER.sign(MESSAGE)))
                .noneMatch(signature -> KEY.verifies(MESSAGE, signature));
        assertThat(OWNER.publicKey().verifies(MESSAGE, SIGNATURE)).isFalse();
    }

    @Test
    void noFlippedBitVerifiesOrEscapesAsAnotherException() {
        for (int bit = 0; bit < 256; bit++) {
            assertThat(KEY.verifies(MESSAGE, flip(SIGNATURE, bit))).isFalse();
        }
        for (int bit = 0; bit < 512; bit++) {
            assertThat(PublicKey.parse(flip(KEY.hex(), bit)).filter(key -> key.verifies(MESSAGE, SIGNATURE)))
                    .isEmpty();
        }
    }

    @Test
    void aTransactionIsAuthenticInEitherSpellingUnderOneHash() {
        Transaction sent = Transaction.call(WALLET, BLOBBER.hex(), 1, 1_700_000_000, new Input.BlobberHealthCheck());
        Transaction respelt = with(
                with(sent, "/signature", asPair(sent.signature())),
                "/public_key",
                longForm(BlsEncoding.decodeKey(KEY.hex())));

        assertThat(sent.isAuthentic()).isTrue();
        assertThat(respelt.isAuthentic()).isTrue();
        assertThat(respelt.digest()).isEqualTo(sent.hash());
        assertThat(with(sent, "/transaction_value", 1).isAuthentic()).isFalse();
        assertThat(with(sent, "/signature", SIGNATURE).isAuthentic()).isFalse();
    }

    /** Nodes recognise a replay by the key's id and the digest, so neither may follow the spelling. */
    @Test
    void aRespeltRequestKeepsItsDigest() {
        String parameters = RequestSignature.digestOf(Map.of("path", "/a")).hex();
        RequestSignature sent =
                new RequestSignature("GET", "/v1/file/list", BLOBBER, parameters, 1, "nonce", "").signedBy(WALLET);
        RequestSignature respelt = with(sent, "/signature", asPair(sent.signature()));

        assertThat(KEY.signed(sent)).isTrue();
        assertThat(KEY.signed(respelt)).isTrue();
        assertThat(respelt.digest()).isEqualTo(sent.digest());
        assertThat(KEY.signed(with(sent, "/method", "DELETE"))).isFalse();
    }

    @Test
    void aKeyIsDecodedOnce() {
        assertThat(BlsPublicKey.of(KEY.hex())).isSameAs(BlsPublicKey.of(KEY.hex()));
    }

    @Test
    void threadsShareAWalletAndAKey() throws Exception {
        List<Callable<Boolean>> checks = IntStream.range(0, 64)
                .mapToObj(i -> Hashes.sha3("message " + i).hex())
                .<Callable<Boolean>>map(message ->
                        () -> KEY.verifies(message, WALLET.sign(message)) && !KEY.verifies(message, SIGNATURE))
                .toList();
        ExecutorService threads = Executors.newFixedThreadPool(8);
        try {
            for (Future<Boolean> check : threads.invokeAll(checks)) {
                assertThat(check.get()).isTrue();
            }
        } finally {
            threads.shutdown();
        }
    }

    @Test
    void schemesAreNamedAsOnTheWire() {
        assertThat(Scheme.fromWire("bls0chain")).isEqualTo(KEY.scheme());
        assertThat(Scheme.fromWire("Ed25519")).isEqualTo(OWNER.publicKey().scheme());
        assertRefused(ErrorCode.UNSUPPORTED_SIGNATURE_SCHEME, () -> Scheme.fromWire("rsa"));
    }

    private static void assertKeyRefused(String text, String reason) {
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> new PublicKey(text)).hasMessageContaining(reason);
        assertThat(PublicKey.parse(text)).isEmpty();
    }

    private static String longForm(ECP2 point) {
        FP2 x = point.getX();
        FP2 y = point.getY();
        return "04%064x%064x%064x%064x"
                .formatted(coordinate(x.getB()), coordinate(x.getA()), coordinate(y.getB()), coordinate(y.getA()));
    }

    private static String adding(String longForm, int start, BigInteger amount) {
        BigInteger changed = Bn254.number(longForm.substring(start, start + 64)).add(amount);
        return longForm.substring(0, start) + "%064x".formatted(changed) + longForm.substring(start + 64);
    }

    private static String asPair(String signature) {
        ECP point = BlsEncoding.decodeSignature(signature).orElseThrow();
        return pair(coordinate(point.getX()), coordinate(point.getY()));
    }

    private static String pair(BigInteger x, BigInteger y) {
        return "(%x,%x)".formatted(x, y);
    }

    private static String plusP(String littleEndian) {
        return Bn254.littleEndianHex(
                Bn254.fromLittleEndian(Hashes.unhex(littleEndian)).add(P));
    }

    private static String flip(String hex, int bit) {
        byte[] bytes = Hashes.unhex(hex);
        bytes[bit / 8] ^= (byte) (1 << (bit % 8));
        return Hashes.hex(bytes);
    }
}
