package org.shardproof.cli;

import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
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
            CreditCommands.Balance.class,
            CreditCommands.Send.class,
            CreditCommands.Issue.class,
            CreditCommands.LockReads.class,
            CreditCommands.UnlockReads.class
        })
final class WalletCommand {
    static final String KEEP_THE_PHRASE =
            "Files are encrypted with your wallet's key. Write down what 'shardproof wallet phrase' prints: if this disk is lost, nothing else gets them back.";

    record Report(String id, String publicKey, String scheme) {}

    @ParentCommand
    private Main main;

    Main main() {
        return main;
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
            report(WalletFile.read(parent.main.wallet()), output);
        }
    }

    @Command(
            name = "phrase",
            description = "Print the recovery phrase. With it and the ledger's address, anybody has all your files.")
    static final class Phrase implements Runnable {
        record Words(String phrase) {}

        @ParentCommand
        private WalletCommand parent;

        @Mixin
        private Output output;

        @Override
        public void run() {
            String phrase = WalletFile.read(parent.main.wallet()).phrase();
            ShardproofException.require(
                    !phrase.isEmpty(),
                    ErrorCode.NOT_FOUND,
                    parent.main.wallet() + " has no phrase; keep a copy of the file itself");
            output.result(new Words(phrase), List.of(phrase));
        }
    }

    @Command(
            name = "create",
            description = "Write a new wallet, with its recovery phrase, to a file. Use it with --wallet.")
    static final class Create implements Runnable {
        @Mixin
        private Output output;

        @Parameters(paramLabel = "FILE", description = "Where to write it. A file that exists is never replaced.")
        private Path file;

        @Option(
                names = "--scheme",
                paramLabel = "SCHEME",
                description = "ed25519 or bls0chain (default: ed25519, but bls0chain with --from).")
        private @Nullable Scheme scheme;

        @Option(names = "--from", paramLabel = "FILE", description = "Take the key from a recovery phrase or a wallet.")
        private @Nullable Path from;

        @Override
        public void run() {
            Wallet wallet;
            if (from == null) {
                wallet = Wallet.generate(Objects.requireNonNullElse(scheme, Scheme.ED25519), new SecureRandom());
            } else {
                wallet = scheme == null ? WalletFile.read(from) : WalletFile.read(from, scheme);
            }
            WalletFile.create(file, wallet);
            report(wallet, output);
        }
    }
}
