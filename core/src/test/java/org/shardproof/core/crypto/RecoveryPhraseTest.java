package org.shardproof.core.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Refusals.assertRefused;

import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Vectors;
import org.shardproof.core.hash.Hashes;

class RecoveryPhraseTest {
    private static final String SOUND = "legal winner thank year wave sausage worth useful legal winner thank yellow";

    @Test
    void theWordListIsThePublishedOne() throws IOException {
        try (InputStream in = RecoveryPhrase.class.getResourceAsStream("bip39-english.txt")) {
            assertThat(Hashes.hex(Hashes.sha256(in.readAllBytes())))
                    .isEqualTo("2f5eed53a4727b4bf8880d8f3f199efc90e58503646d9ff8eff3a2ed3b24dbda");
        }
    }

    @Test
    void publishedAnswersMatch() {
        assertThat(RecoveryPhrase.of(Hashes.unhex("7f".repeat(16))).text()).isEqualTo(SOUND);
        assertThat(RecoveryPhrase.of(Hashes.unhex("ff".repeat(32))).text()).isEqualTo("zoo ".repeat(23) + "vote");
        assertThat(Hashes.hex(
                        RecoveryPhrase.parse("abandon ".repeat(11) + "about").seed("TREZOR")))
                .isEqualTo("c55257c360c07c72029aebc1b53c05ed0362ada38ead3e3e9efa3708e5349553");
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 20, 24, 28, 32})
    void everyLengthReadsBack(int bytes) {
        String text = RecoveryPhrase.of(Vectors.stream("entropy", bytes)).text();

        assertThat(text.split(" ")).hasSize(bytes / 4 * 3);
        assertThat(RecoveryPhrase.parse(text).text()).isEqualTo(text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"  ", "\t", "\r\n", "\r", "\u00A0", "\u3000", "\u2028", ", ", "\u200B "})
    void caseAndSpacingDoNotMatter(String gap) {
        String saved = "\uFEFF" + gap + SOUND.toUpperCase(Locale.ROOT).replace(" ", gap) + gap;

        assertThat(RecoveryPhrase.parse(saved).text()).isEqualTo(SOUND);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\"%s\"",
                "“%s.”",
                "'%s'",
                "`%s`",
                "%s.",
                "# My wallet, 2026\r\n\r\n%s",
                "Recovery phrase (12 words):\n%s",
                "MNEMONIC=\"%s\""
            })
    void quotesAFullStopAndALabelDoNotMatter(String form) {
        assertThat(RecoveryPhrase.parse(form.formatted(SOUND)).text()).isEqualTo(SOUND);
    }

    @ParameterizedTest
    @ValueSource(strings = {"%d. %s", "%02d) %s", "#%d:%s", "%d%s", "| %d | %s |", "Word %d: %s", "%2$s (%1$d)"})
    void numbersGiveTheOrderInAnyColumns(String form) {
        // One word of this phrase is "word".
        String sound = Stream.iterate(0, seed -> seed + 1)
                .map(seed ->
                        RecoveryPhrase.of(Vectors.stream("entropy" + seed, 32)).text())
                .filter(text -> text.contains(" word "))
                .findFirst()
                .orElseThrow();
        for (int columns : new int[] {1, 2, 3, 4, 24}) {
            assertThat(RecoveryPhrase.parse(numbered(sound, form, columns)).text())
                    .isEqualTo(sound);
        }
    }

    @Test
    void aGapInTheNumbersIsNamed() {
        String columns = numbered(SOUND, "%d. %s", 2);

        assertFault(columns.replace("6. sausage", ""), "no word of the phrase has the number 6");
        assertFault(columns.replace("8.", "3."), "no word of the phrase has the number 8");
        assertFault(
                columns.replace("sausage", ""),
                "the phrase has 11 words and 12 numbers, so the order of its words is unclear");
    }

    /** The numbers run down each column. */
    private static String numbered(String phrase, String form, int columns) {
        String[] words = phrase.split(" ");
        int rows = words.length / columns;
        StringBuilder text = new StringBuilder();
        for (int cell = 0; cell < words.length; cell++) {
            int index = cell % columns * rows + cell / columns;
            text.append(form.formatted(index + 1, words[index])).append((cell + 1) % columns == 0 ? "\n" : "\t");
        }
        return text.toString();
    }

    @Test
    void faultsAreLocatedButNoWordIsQuoted() {
        assertFault(SOUND.replace("sausage", "sossage"), "word 6 of the phrase is not in the BIP-39 English word list");
        assertFault(
                SOUND.replace("year wave", "wave year"),
                "the checksum in word 12 of the phrase does not match; any word may be wrong or out of order");
        assertFault(SOUND.replace(" yellow", ""), "a phrase has 12, 15, 18, 21 or 24 words, and this has 11");
        assertFault("", "a phrase has 12, 15, 18, 21 or 24 words, and this has 0");
        assertFault("zoo ".repeat(100_000), "a phrase has 12, 15, 18, 21 or 24 words, and this has more");
    }

    private static void assertFault(String phrase, String message) {
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> Wallet.fromMnemonic(phrase, Scheme.BLS0CHAIN))
                .hasMessage(message)
                .hasNoCause();
    }
}
