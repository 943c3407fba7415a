package org.shardproof.cli.command.wallet;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.context.WalletChooser;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.cli.invitation.Entrance;
import org.shardproof.cli.invitation.FirstContact;
import org.shardproof.cli.invitation.Token;
import org.shardproof.cli.option.LedgerOptions;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.StandardStreams;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.InvitationClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.objects.evidence.KnownAllocations;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.invitation.Invitation;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "connect",
        description =
                "Use a network that runs elsewhere. A token brings credits and an allocation. With your recovery phrase, this gets all your files back on a new machine.")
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
                    "Take one server's word for the ledger, if neither your wallet nor other blobbers vouch for it.")
    private boolean allowStale;

    private @Nullable List<Wallet> phrased;

    @Override
    public void run() {
        Home home = context.home();
        try (Parallel parallel = new Parallel()) {
            address.token(output)
                    .map(token -> token.requireFor(true))
                    .ifPresentOrElse(
                            token -> withToken(token, address.find(home, token, parallel)),
                            () -> byAddress(home, parallel));
        }
    }

    private void withToken(Token token, Entrance entrance) {
        Home home = entrance.home();
        LedgerClient anybody = entrance.as(Wallet.generate(new SecureRandom())).ledger();
        home.create();
        Wallet wallet = phrase == null
                ? ownWallet(home, anybody)
                : context.walletChooser().choose(candidates(phrase), WalletChooser.of(anybody));
        keep(home, wallet);
        LedgerClient ledger = entrance.as(wallet).ledger();
        Invitation invitation = InvitationClient.of(ledger).fund(token.secret());
        entrance.keep();
        long asked = ledger.chain().account(wallet.id()).round();
        try (NetworkClient client = context.connect()) {
            // A round also settles what an interrupted run has sent.
            client.await("the credits", () -> {
                Replies.Account account = ledger.chain().account(wallet.id());
                return account.round() > asked && (account.balance() > 0 || account.nonce() > 0);
            });
        }
        if (ledger.allocations(wallet.id()).stream().noneMatch(Allocation::isInUse)) {
            Layout layout = requireNonNull(requireNonNull(invitation.use()).layout());
            long size = invitation.terms().size();
            ledger.execute(Input.NewAllocation.of(layout, size, List.of(), true).with(false, true));
            output.progress("Made an encrypted allocation of " + Formats.bytes(size) + " at " + layout.data() + "+"
                    + layout.parity() + "; 'shardproof put FOLDER /' stores files in it.");
        }
        connected(entrance, wallet);
    }

    private void byAddress(Home home, Parallel parallel) {
        FirstContact contact = FirstContact.at(home, address.url());
        Entrance entrance;
        try {
            entrance = address.find(home, contact, parallel);
        } catch (ShardproofException e) {
            // Any other failure is about a ledger that has answered, or about this home.
            boolean noLedger = e.code() == ErrorCode.NOT_FOUND
                    || e.code() == ErrorCode.UNAVAILABLE
                    || e.code() == ErrorCode.IO_ERROR;
            if (!noLedger) {
                throw e;
            }
            throughBlobber(
                    home,
                    contact,
                    BlobberEntry.at(address.url(), contact.transport(true), parallel)
                            .orElseThrow(() -> e),
                    parallel);
            return;
        }
        entrance.confirm(address.key(), this::owners);
        LedgerClient ledger = entrance.as(Wallet.generate(new SecureRandom())).ledger();
        home.create();
        Wallet wallet = phrase == null ? ownWallet(home, ledger) : recover(home, ledger, phrase);
        Optional<String> known = LedgerLocation.read(home).map(LedgerLocation::key);
        boolean recovers = phrase == null
                ? known.isEmpty()
                : !known.equals(Optional.of(entrance.ledger().key()));
        if (recovers && !contact.showsAuthority() && address.key().isEmpty() && !allowStale) {
            LedgerClaim.check(entrance.ledger(), entrance.as(wallet));
        }
        entrance.keep();
        connected(entrance, wallet);
    }

    private void connected(Entrance entrance, Wallet wallet) {
        List<Allocation> owned = entrance.as(wallet).ledger().allocations(wallet.id());
        owned.forEach(new KnownAllocations(entrance.home().knownAllocations())::remember);
        Set<AllocationId> recoded = owned.stream()
                .filter(allocation -> !allocation.finalized())
                .flatMap(allocation -> allocation.lineage().earlier().stream())
                .collect(Collectors.toSet());
        report(
                entrance.ledger(),
                wallet,
                owned.stream()
                        .filter(one -> one.isInUse() || !(one.finalized() || recoded.contains(one.id())))
                        .count(),
                "Connected to ");
    }

    /** The ids that the user's wallet may have, if there is one. */
    private List<String> owners() {
        Path own = context.home().ownerWallet();
        List<Wallet> wallets = Files.exists(own) ? WalletFile.candidates(own) : List.of();
        return (phrase == null ? wallets : candidates(phrase))
                .stream().map(Wallet::id).toList();
    }

    private void throughBlobber(Home home, FirstContact contact, BlobberEntry blobber, Parallel parallel) {
        ShardproofException.require(
                phrase != null || Files.exists(home.ownerWallet()),
                ErrorCode.INVALID_PARAMETERS,
                "that is a blobber's address, which leads only to allocations that exist; add --phrase, or give the ledger's");
        blobber.confirm(contact, address.key(), this::owners);
        Wallet wallet = context.walletChooser()
                .findAmongOwners(
                        phrase == null ? WalletFile.candidates(home.ownerWallet()) : candidates(phrase), blobber::knows)
                .orElseThrow(blobber::knowsNothing);
        BlobberEntry.Found found = blobber.find(wallet, address.key());
        // Until the owner writes again, what it has signed names the ledger that was lost.
        Optional<BlobberEntry.Followed> later = address.key().isEmpty()
                        && !(found.vouched() && blobber.follows(found.ledger().ledgerKey()))
                ? blobber.followed(contact)
                : Optional.empty();
        Optional<BlobberEntry.Followed> proven = later.filter(BlobberEntry.Followed::proven);
        if (proven.isEmpty() && !found.vouched() && !allowStale) {
            throw blobber.unconfirmed();
        }
        LedgerLocation ledger = proven.map(one -> address.at(home, List.of(one.url()), one.key()))
                .orElseGet(() -> address.at(
                        home,
                        found.ledger().roster().ledgerUrls(),
                        found.ledger().ledger()));
        home.create();
        keep(home, wallet);
        found.allocations().forEach(new KnownAllocations(home.knownAllocations())::remember);
        contact.keep(ledger);
        if (proven.isPresent()) {
            connected(new Entrance(home, contact, ledger, parallel), wallet);
            return;
        }
        later.filter(other -> !other.key().hex().equals(ledger.key()))
                .ifPresent(other -> output.progress(
                        "This blobber now follows another ledger. If its operator confirms that it replaces yours, and has this key, run: "
                                + context.commandLine(
                                        "connect",
                                        other.url(),
                                        "--new-ledger",
                                        "--ledger-key",
                                        other.key().hex())));
        if (!found.vouched()) {
            output.progress(
                    "Warning: only this blobber's word says which ledger and blobbers are yours, so reads in this home may not"
                            + " be of the latest version.");
        }
        report(ledger, wallet, found.count(), "Connected through the blobbers. Their ledger is, or was, at ");
    }

    private void report(LedgerLocation ledger, Wallet wallet, long allocations, String opening) {
        String none = new KnownAllocations(context.home().knownAllocations())
                        .ownedBy(wallet.id())
                        .isEmpty()
                ? "Your wallet has no allocation yet. The ledger's operator funds it with: "
                : "This ledger has yet to adopt your allocations, whose files are read from the blobbers meanwhile."
                        + " To write again you need credits, which its operator gives with: ";
        output.result(
                new Report(ledger.url(), ledger.key(), wallet.id(), allocations),
                List.of(
                        opening + ledger.url() + ", whose key is " + ledger.key() + ".",
                        allocations > 0
                                ? "Your wallet has " + Formats.count(allocations, "allocation")
                                        + "; 'shardproof get / FOLDER' fetches all of the first."
                                : none + "shardproof wallet issue 1000 --to " + wallet.id()));
    }

    private List<Wallet> candidates(Path source) {
        if (phrased == null) {
            phrased = StandardStreams.wallets(source, output);
        }
        return phrased;
    }

    private Wallet ownWallet(Home home, LedgerClient ledger) {
        if (!Files.exists(home.ownerWallet())) {
            output.progress(WalletCommand.PHRASE_REMINDER);
        }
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
