package org.shardproof.cli.invitation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.home.Contact;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.tls.Authority;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;

class TokenTest {
    private static final Contact NETWORK = new Contact(
            List.of("https://ledger.example:9400", "https://proxy.example/in/nodes/ledger"),
            Wallet.generate(new Random(1)).publicKey().hex(),
            Hashes.sha3("authority").hex(),
            List.of());
    private static final Token TOKEN = new Token(false, NETWORK, "ab".repeat(16), "a.example", 64, 1);
    private static final String TEXT = TOKEN.text();

    @Test
    void itIsReadAsPeoplePasteIt() {
        String wrapped = TEXT.replaceAll(".{60}", "$0\r\n> ");
        for (String pasted : List.of(
                TEXT,
                " " + TEXT + "\n",
                wrapped,
                "\u201c" + TEXT + "\u201d.",
                "\ufeff'" + TEXT.toUpperCase(Locale.ROOT) + "'",
                TEXT.replaceAll(".{70}", "$0 \\\\\n"),
                "shardproof join " + TEXT + " Regards, Ada",
                "{\"token\":\"" + TEXT + "\",\"id\":\"0189\"}")) {
            assertThat(Token.isMeant(pasted)).isTrue();
            assertThat(Token.parse(pasted)).isEqualTo(TOKEN);
        }
        assertThat(Token.isMeant("https://spnode1.example")).isFalse();
    }

    @Test
    void everyCutAndEveryWrongCharacterIsNamed() {
        for (int at = "spnode1".length(); at < TEXT.length(); at++) {
            String start = TEXT.substring(0, at);
            String mistyped = start + (TEXT.charAt(at) == 'q' ? 'r' : 'q') + TEXT.substring(at + 1);
            assertRefused("cut short", () -> Token.parse(start));
            assertRefused(at < 11 ? "the token is" : "damaged", () -> Token.parse(mistyped));
        }
        assertThat(Token.isMeant(TEXT.substring(20))).isTrue();
        assertRefused("start of the token", () -> Token.parse(TEXT.substring(20)));
        assertRefused("damaged", () -> Token.parse(TEXT.replace("spnode", "spuser")));
        assertRefused("'shardproof join'", () -> TOKEN.requireFor(true));
    }

    @Test
    void itCarriesTheAuthoritiesThatANetworkWasGiven(@TempDir Path folder) {
        X509Certificate given =
                Authority.of(BackupKey.of(Wallet.generate(new Random(2)))).certificate();
        Home home = new Home(folder);
        home.tls().addTrusted(List.of(given));

        Contact contact = Contact.of(home, LedgerLocation.of(NETWORK));

        assertThat(Token.parse(new Token(true, contact, TOKEN.secret(), "", 0, 0).text())
                        .contact()
                        .certificates())
                .containsExactly(given);
    }

    private static void assertRefused(String cause, ThrowingCallable call) {
        assertThatThrownBy(call).isInstanceOf(ShardproofException.class).hasMessageContaining(cause);
    }
}
