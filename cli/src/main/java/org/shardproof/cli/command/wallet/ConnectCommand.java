package org.shardproof.cli.command.wallet;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.WalletChooser;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.cli.option.LedgerOptions;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.StandardStreams;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "connect",
        description =
                "Use a network that runs elsewhere. With your recovery phrase, this gets all your files back on a new machine.")
public final class ConnectCommand implements Runnable {
    record Report(String ledgerUrl, String ledgerKey, String wallet, long allocations) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Mixin
    private LedgerOptions address;

    @Option(
            names = "--phrase",
            paramLabel = "FILE",
            description = "A file with the recovery phrase, or - for standard input. Without it, a new wallet is made.")
    private @Nullable Path phrase;

    @Override
    public void run() {
        Home home = context.home();
        LedgerLocation found = address.find(home);
        try (Parallel parallel = new Parallel()) {
            LedgerClient ledger = NodeClients.of(
                            new NodeEndpoint.Caller(
                                    Wallet.generate(new SecureRandom()), home.transport(), Clock.systemUTC()),
                            parallel,
                            found.urls(),
                            found.publicKey())
                    .ledger();
            home.create();
            if (phrase == null && !Files.exists(home.ownerWallet())) {
                output.progress(WalletCommand.PHRASE_REMINDER);
            }
            Wallet wallet = phrase == null ? ownWallet(home, ledger) : recover(home, ledger, phrase);
            found.write(home);
            long allocations = ledger.allocations(wallet.id()).stream()
                    .filter(allocation -> !allocation.finalized())
                    .count();
            output.result(
                    new Report(found.url(), found.key(), wallet.id(), allocations),
                    List.of(
                            "Connected to " + found.url() + ", whose key is " + found.key() + ".",
                            allocations > 0
                                    ? "Your wallet has " + Formats.count(allocations, "allocation")
                                            + "; 'shardproof get / FOLDER' fetches all of the first."
                                    : "Your wallet has no allocation yet. The ledger's operator funds it with: shardproof wallet issue 1000 --to "
                                            + wallet.id()));
        }
    }

    private Wallet ownWallet(Home home, LedgerClient ledger) {
        WalletFile.readOrCreate(home.ownerWallet(), context.newScheme());
        return context.walletChooser().choose(WalletFile.candidates(home.ownerWallet()), WalletChooser.of(ledger));
    }

    /** A phrase that the ledger does not know is more likely a mistake than a wallet that was never used. */
    private Wallet recover(Home home, LedgerClient ledger, Path source) {
        List<Wallet> candidates = StandardStreams.isStandard(source)
                ? WalletFile.candidates(
                        StandardStreams.readLines(output, "Type the phrase, and then Enter and Ctrl-D."))
                : WalletFile.candidates(source);
        Wallet wallet = context.walletChooser()
                .findKnown(candidates, WalletChooser.of(ledger))
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND,
                        "this ledger knows no wallet with that phrase; check the ledger's address and the order of the words."
                                + " For one that was never used, '--scheme ed25519' gives "
                                + candidates.get(0).id()
                                + ", and '--scheme bls0chain' "
                                + candidates.get(1).id()));
        if (Files.exists(home.ownerWallet())) {
            ShardproofException.require(
                    WalletFile.candidates(home.ownerWallet()).stream()
                            .anyMatch(own -> own.id().equals(wallet.id())),
                    ErrorCode.DUPLICATE_FILE,
                    home.ownerWallet()
                            + " is another wallet; move it aside, or set SHARDPROOF_HOME to a new directory");
        } else {
            WalletFile.create(home.ownerWallet(), wallet);
        }
        return wallet;
    }
}
