package org.shardproof.cli.command.wallet;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.List;
import java.util.function.Function;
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
import org.shardproof.client.objects.evidence.KnownAllocations;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.ledger.allocation.Allocation;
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

    @Option(
            names = "--allow-stale",
            description =
                    "Take a blobber's word for its ledger, if neither your wallet nor other blobbers vouch for it.")
    private boolean allowStale;

    @Override
    public void run() {
        Home home = context.home();
        try (Parallel parallel = new Parallel()) {
            LedgerLocation found;
            try {
                found = address.find(home);
            } catch (ShardproofException e) {
                // Any other failure is about a ledger that has answered, or about this home.
                boolean noLedger = e.code() == ErrorCode.NOT_FOUND
                        || e.code() == ErrorCode.UNAVAILABLE
                        || e.code() == ErrorCode.IO_ERROR;
                if (!noLedger) {
                    throw e;
                }
                throughBlobber(
                        home, BlobberEntry.at(address.url(), home, parallel).orElseThrow(() -> e));
                return;
            }
            toLedger(home, found, parallel);
        }
    }

    private void toLedger(Home home, LedgerLocation found, Parallel parallel) {
        Function<Wallet, LedgerClient> ledgerAs = sender -> NodeClients.of(
                        new NodeEndpoint.Caller(sender, home.transport(), Clock.systemUTC()),
                        parallel,
                        found.urls(),
                        found.publicKey())
                .ledger();
        LedgerClient ledger = ledgerAs.apply(Wallet.generate(new SecureRandom()));
        home.create();
        if (phrase == null && !Files.exists(home.ownerWallet())) {
            output.progress(WalletCommand.PHRASE_REMINDER);
        }
        Wallet wallet = phrase == null ? ownWallet(home, ledger) : recover(home, ledger, phrase);
        found.write(home);
        List<Allocation> owned = ledgerAs.apply(wallet).allocations(wallet.id());
        owned.forEach(new KnownAllocations(home.knownAllocations())::remember);
        report(
                found,
                wallet,
                owned.stream().filter(allocation -> !allocation.finalized()).count(),
                "Connected to ");
    }

    private void throughBlobber(Home home, BlobberEntry blobber) {
        ShardproofException.require(
                phrase != null || Files.exists(home.ownerWallet()),
                ErrorCode.INVALID_PARAMETERS,
                "that is a blobber's address, which leads only to allocations that exist; add --phrase, or give the ledger's");
        Wallet wallet = context.walletChooser()
                .findAmongOwners(
                        phrase == null ? WalletFile.candidates(home.ownerWallet()) : candidates(phrase), blobber::knows)
                .orElseThrow(blobber::knowsNothing);
        BlobberEntry.Found found = blobber.find(wallet, address.key());
        if (!found.vouched() && !allowStale) {
            throw blobber.unconfirmed();
        }
        LedgerLocation ledger = address.at(
                home, found.ledger().roster().ledgerUrls(), found.ledger().ledger());
        home.create();
        keep(home, wallet);
        found.allocations().forEach(new KnownAllocations(home.knownAllocations())::remember);
        ledger.write(home);
        if (!found.vouched()) {
            output.progress(
                    "Warning: only this blobber's word says which ledger and blobbers are yours, so reads in this home may not"
                            + " be of the latest version.");
        }
        report(
                ledger,
                wallet,
                found.allocations().size(),
                "Connected through the blobbers. Their ledger is, or was, at ");
    }

    private void report(LedgerLocation ledger, Wallet wallet, long allocations, String opening) {
        output.result(
                new Report(ledger.url(), ledger.key(), wallet.id(), allocations),
                List.of(
                        opening + ledger.url() + ", whose key is " + ledger.key() + ".",
                        allocations > 0
                                ? "Your wallet has " + Formats.count(allocations, "allocation")
                                        + "; 'shardproof get / FOLDER' fetches all of the first."
                                : "Your wallet has no allocation yet. The ledger's operator funds it with: shardproof wallet issue 1000 --to "
                                        + wallet.id()));
    }

    private List<Wallet> candidates(Path source) {
        return StandardStreams.isStandard(source)
                ? WalletFile.candidates(
                        StandardStreams.readLines(output, "Type the phrase, and then Enter and Ctrl-D."))
                : WalletFile.candidates(source);
    }

    private Wallet ownWallet(Home home, LedgerClient ledger) {
        WalletFile.readOrCreate(home.ownerWallet(), context.newScheme());
        return context.walletChooser().choose(WalletFile.candidates(home.ownerWallet()), WalletChooser.of(ledger));
    }

    /** A phrase that the ledger does not know is more likely a mistake than a wallet that was never used. */
    private Wallet recover(Home home, LedgerClient ledger, Path source) {
        List<Wallet> candidates = candidates(source);
        Wallet wallet = context.walletChooser()
                .findKnown(candidates, WalletChooser.of(ledger))
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND,
                        "this ledger knows no wallet with that phrase; check the ledger's address and the order of the words."
                                + " For one that was never used, '--scheme ed25519' gives "
                                + candidates.get(0).id()
                                + ", and '--scheme bls0chain' "
                                + candidates.get(1).id()));
        keep(home, wallet);
        return wallet;
    }

    private static void keep(Home home, Wallet wallet) {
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
    }
}
