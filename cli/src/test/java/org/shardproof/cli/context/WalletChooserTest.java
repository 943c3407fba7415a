package org.shardproof.cli.context;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.shardproof.cli.CommandRun;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;

class WalletChooserTest {
    private static final Wallet ED = Wallet.generate(Scheme.ED25519, new Random(1));
    private static final Wallet BLS = Wallet.fromMnemonic(ED.phrase(), Scheme.BLS0CHAIN);

    @TempDir
    private Path directory;

    @ParameterizedTest
    @CsvSource({
        "UNKNOWN, UNKNOWN, ED25519, true",
        "HAS_ACCOUNT, UNKNOWN, ED25519, false",
        "UNKNOWN, HAS_ACCOUNT, BLS0CHAIN, false",
        "HAS_ACCOUNT, HAS_ALLOCATION, BLS0CHAIN, true",
        "HAS_ALLOCATION, HAS_ALLOCATION, ED25519, true"
    })
    void theNetworkDecidesAndAGuessIsExplained(
            WalletChooser.Familiarity ed, WalletChooser.Familiarity bls, Scheme taken, boolean explained) {
        List<String> notes = new ArrayList<>();

        Wallet wallet = new WalletChooser(null, notes::add)
                .choose(WalletFile.candidates(ED.phrase()), id -> id.equals(ED.id()) ? ed : bls);

        assertThat(wallet.publicKey().scheme()).isEqualTo(taken);
        assertThat(notes)
                .hasSize(explained ? 1 : 0)
                .allMatch(note -> note.contains((taken == Scheme.ED25519 ? BLS : ED).id()));
    }

    @Test
    void withoutANetworkThePrintedPhraseGivesTheWalletBackAndNamesTheOther() throws IOException {
        Path phrase = save(run("wallet", "phrase", "--wallet", fileOf(ED)));

        for (CommandRun run : List.of(
                run("wallet", "show", "--wallet", phrase),
                run("wallet", "create", directory.resolve("again.json"), "--from", phrase))) {
            assertThat(run.out()).contains(ED.id());
            assertThat(run.err()).contains("--scheme bls0chain", BLS.id());
        }
        assertThat(run("wallet", "show", "--wallet", phrase, "--scheme", "bls0chain"))
                .matches(run -> run.out().contains(BLS.id()) && run.err().isEmpty());
    }

    @ParameterizedTest
    @EnumSource(Scheme.class)
    void thePhraseInJsonTellsItsScheme(Scheme scheme) throws IOException {
        Path file = directory.resolve("made.json");
        CommandRun made = run("wallet", "create", file, "--scheme", scheme);
        Path phrase = save(run("wallet", "phrase", "--json", "--wallet", file));

        assertThat(made.out()).contains(scheme.wire());
        assertThat(run("wallet", "show", "--wallet", phrase)).isEqualTo(made);
    }

    @Test
    void aSchemeThatTheFileContradictsIsRefused() {
        assertThat(run("wallet", "show", "--wallet", fileOf(ED), "--scheme", "bls0chain"))
                .matches(run -> run.status() == 1 && run.err().contains("it is ed25519, not bls0chain"));
    }

    private Path fileOf(Wallet wallet) {
        Path file = directory.resolve("wallet.json");
        WalletFile.create(file, wallet);
        return file;
    }

    private Path save(CommandRun run) throws IOException {
        return Files.writeString(directory.resolve("phrase"), run.out());
    }

    private CommandRun run(Object... arguments) {
        return CommandRun.of(Map.of("SHARDPROOF_HOME", directory.resolve("home").toString()), arguments);
    }
}
