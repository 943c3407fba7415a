package org.shardproof.core.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.crypto.generators.PKCS5S2ParametersGenerator;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.util.BigIntegers;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;

/** An English BIP-39 phrase with a sound checksum. Errors give positions and counts, never a word. */
final class RecoveryPhrase {
    private static final int WORD_BITS = 11;
    private static final int FEWEST_WORDS = 12;
    private static final int MOST_WORDS = 24;
    private static final int ITERATIONS = 2048;
    private static final int SEED_BITS = 256;
    private static final List<String> WORDS = loadWords();

    private final String text;

    private RecoveryPhrase(List<String> words) {
        this.text = String.join(" ", words);
    }

    /** Takes 16, 20, 24, 28 or 32 bytes. */
    static RecoveryPhrase of(byte[] entropy) {
        int checkBits = entropy.length / 4;
        int checksum = Byte.toUnsignedInt(Hashes.sha256(entropy)[0]) >> (8 - checkBits);
        BigInteger bits = new BigInteger(1, entropy).shiftLeft(checkBits).add(BigInteger.valueOf(checksum));
        List<String> words = new ArrayList<>();
        for (int after = 3 * checkBits - 1; after >= 0; after--) {
            words.add(WORDS.get(bits.shiftRight(after * WORD_BITS).intValue() & (WORDS.size() - 1)));
        }
        return new RecoveryPhrase(words);
    }

    static RecoveryPhrase parse(String saved) {
        List<String> words = PhraseWords.of(saved);
        BigInteger bits = BigInteger.ZERO;
        for (int i = 0; i < words.size(); i++) {
            int index = Collections.binarySearch(WORDS, words.get(i));
            refuseUnless(index >= 0, "word " + (i + 1) + " of the phrase is not in the BIP-39 English word list");
            bits = bits.shiftLeft(WORD_BITS).add(BigInteger.valueOf(index));
        }
        int count = words.size();
        refuseUnless(
                count >= FEWEST_WORDS && count <= MOST_WORDS && count % 3 == 0,
                "a phrase has 12, 15, 18, 21 or 24 words, and this has " + (count > MOST_WORDS ? "more" : count));
        int checkBits = count / 3;
        RecoveryPhrase phrase = of(BigIntegers.asUnsignedByteArray(4 * checkBits, bits.shiftRight(checkBits)));
        refuseUnless(
                phrase.text.equals(String.join(" ", words)),
                "the checksum in word " + count
                        + " of the phrase does not match; any word may be wrong or out of order");
        return phrase;
    }

    String text() {
        return text;
    }

    /** The first 32 bytes of the BIP-39 seed, which are all that Züs uses. */
    byte[] seed(String passphrase) {
        PKCS5S2ParametersGenerator pbkdf2 = new PKCS5S2ParametersGenerator(new SHA512Digest());
        pbkdf2.init(text.getBytes(UTF_8), ("mnemonic" + passphrase).getBytes(UTF_8), ITERATIONS);
        return ((KeyParameter) pbkdf2.generateDerivedParameters(SEED_BITS)).getKey();
    }

    private static void refuseUnless(boolean condition, String message) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, message);
    }

    private static List<String> loadWords() {
        try (InputStream in = requireNonNull(RecoveryPhrase.class.getResourceAsStream("bip39-english.txt"))) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
