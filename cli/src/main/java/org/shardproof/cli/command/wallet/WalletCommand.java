package org.shardproof.cli.command.wallet;

import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.context.WalletChooser;
import org.shardproof.cli.output.Output;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "wallet",
        description = "Show or make a wallet, and move its credits.",
        subcommands = {
            WalletCommand.Show.class,
            WalletCommand.Create.class,
            WalletCommand.Phrase.class,
            CreditCommand.Balance.class,
            CreditCommand.Send.class,
            CreditCommand.Issue.class,
            CreditCommand.LockReads.class,
            CreditCommand.UnlockReads.class
        })
public final class WalletCommand {
    public static final String PHRASE_REMINDER =
            "Files are encrypted with your wallet's key. Write down what 'shardproof wallet phrase' prints: if this disk is lost, nothing else gets them back.";

    record Report(String id, String publicKey, String scheme) {}

    @ParentCommand
    private CommandContext context;

    CommandContext context() {
        return context;
    }

    /** These commands need no network, but ask one that is at hand about a phrase, as all others do. */
    private Wallet read(Path file) {
        List<Wallet> candidates = WalletChooser.candidates(context.home(), file);
        WalletChooser chooser = context.walletChooser();
        return chooser.explicit(candidates).orElseGet(() -> {
            try (NetworkClient client = context.connect()) {
                return chooser.choose(candidates, WalletChooser.of(client.ledger()));
            } catch (ShardproofException unreachable) {
                return chooser.guess(candidates, "no network answers that could tell which is yours");
            }
        });
    }

    private static void report(Wallet wallet, Output output) {
        Report report = new Report(
                wallet.id(),
                wallet.publicKey().hex(),
                wallet.publicKey().scheme().wire());
        output.result(
                report,
                List.of(
                        "Id:         " + report.id(),
                        "Public key: " + report.publicKey(),
                        "Scheme:     " + report.scheme()));
    }

    @Command(name = "show", description = "Print the wallet's id, which others need in order to share with it.")
    static final class Show implements Runnable {
        @ParentCommand
        private WalletCommand parent;

        @Mixin
        private Output output;

        @Override
        public void run() {
            report(parent.read(parent.context.wallet()), output);
        }
    }

    @Command(
            name = "phrase",
            description = "Print the recovery phrase. With it and the ledger's address, anybody has all your files.")
    static final class Phrase implements Runnable {
        record Words(String phrase, String scheme) {}

        @ParentCommand
        private WalletCommand parent;

        @Mixin
        private Output output;

        @Override
        public void run() {
            Wallet wallet = parent.read(parent.context.wallet());
            String phrase = wallet.phrase();
            ShardproofException.require(
                    !phrase.isEmpty(),
                    ErrorCode.NOT_FOUND,
                    parent.context.wallet() + " has no phrase that gives its key; keep a copy of the file itself");
            Scheme scheme = wallet.publicKey().scheme();
            if (scheme != Scheme.ED25519) {
                output.progress("Note the scheme too. Away from its network, this phrase needs '--scheme "
                        + scheme.wire() + "'.");
            }
            output.result(new Words(phrase, scheme.wire()), List.of(phrase));
        }
    }

    @Command(
            name = "create",
            description =
                    "Write a new wallet, with its recovery phrase, to a file. It is ed25519 unless --scheme says otherwise. Use it with --wallet.")
    static final class Create implements Runnable {
        @ParentCommand
        private WalletCommand parent;

        @Mixin
        private Output output;

        @Parameters(paramLabel = "FILE", description = "Where to write it. A file that exists is never replaced.")
        private Path file;

        @Option(names = "--from", paramLabel = "FILE", description = "Take the key from a recovery phrase or a wallet.")
        private @Nullable Path from;

        @Override
        public void run() {
            Wallet wallet =
                    from == null ? Wallet.generate(parent.context.newScheme(), new SecureRandom()) : parent.read(from);
            WalletFile.create(file, wallet);
            report(wallet, output);
        }
    }
}
