package org.shardproof.cli.context;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.HomeKind;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.ledger.reply.Replies;

/**
 * Chooses among the wallets that a file may stand for. One phrase gives a wallet in each scheme, and its owner need not
 * remember which was used. If the choice is a guess, the user is told.
 */
public final class WalletChooser {
    /** How well a ledger knows a wallet. */
    enum Familiarity {
        UNKNOWN,
        HAS_ACCOUNT,
        HAS_ALLOCATION
    }

    interface Ledger {
        Familiarity knows(String walletId);
    }

    private final @Nullable Scheme scheme;
    private final Consumer<String> notes;

    /** {@code scheme} is the user's choice, if any. */
    WalletChooser(@Nullable Scheme scheme, Consumer<String> notes) {
        this.scheme = scheme;
        this.notes = notes;
    }

    /** The wallets that the file may stand for. Says how to get one if the home has none. */
    public static List<Wallet> candidates(Home home, Path file) {
        if (file.equals(home.ownerWallet()) && Files.notExists(file)) {
            HomeKind kind = HomeKind.of(home);
            throw new ShardproofException(
                    ErrorCode.NOT_FOUND,
                    kind == HomeKind.EMPTY
                            ? kind.whyNotServing(home)
                            : "this home has no owner's wallet; make one with 'shardproof wallet create " + file
                                    + "', adding --from PHRASE if you have had one, or name another with --wallet");
        }
        return WalletFile.candidates(file);
    }

    public static Ledger of(LedgerClient ledger) {
        return id -> {
            if (!ledger.allocations(id).isEmpty()) {
                return Familiarity.HAS_ALLOCATION;
            }
            Replies.Account account = ledger.chain().account(id);
            boolean seen = account.nonce() > 0
                    || account.balance() > 0
                    || ledger.providers().stream()
                            .anyMatch(node ->
                                    node.stakePoolSettings().delegateWallet().equals(id));
            return seen ? Familiarity.HAS_ACCOUNT : Familiarity.UNKNOWN;
        };
    }

    /** The first of the candidates, unless the user or the network says otherwise. */
    public Wallet choose(List<Wallet> candidates, Ledger network) {
        return findKnown(candidates, network).orElseGet(() -> guess(candidates, "the network knows neither"));
    }

    /** Empty for a phrase if the network knows neither of its wallets. */
    public Optional<Wallet> findKnown(List<Wallet> candidates, Ledger network) {
        Optional<Wallet> explicit = explicit(candidates);
        if (explicit.isPresent()) {
            return explicit;
        }
        Familiarity first = network.knows(candidates.get(0).id());
        Familiarity second = network.knows(candidates.get(1).id());
        if (first == second) {
            return first == Familiarity.UNKNOWN
                    ? Optional.empty()
                    : Optional.of(guess(candidates, "the network knows both"));
        }
        Wallet better = candidates.get(first.compareTo(second) > 0 ? 0 : 1);
        if (first != Familiarity.UNKNOWN && second != Familiarity.UNKNOWN) {
            explainChoice(better, candidates, "only one has allocations");
        }
        return Optional.of(better);
    }

    /** The same without a ledger, by who is known to have allocations. */
    public Optional<Wallet> findAmongOwners(List<Wallet> candidates, Predicate<String> hasAllocation) {
        return findKnown(candidates, id -> hasAllocation.test(id) ? Familiarity.HAS_ALLOCATION : Familiarity.UNKNOWN);
    }

    /** The wallet, if the file or the user names its scheme. */
    public Optional<Wallet> explicit(List<Wallet> candidates) {
        if (scheme == null) {
            return candidates.size() == 1 ? Optional.of(candidates.get(0)) : Optional.empty();
        }
        return Optional.of(candidates.stream()
                .filter(wallet -> wallet.publicKey().scheme() == scheme)
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.INVALID_PARAMETERS,
                        "the wallet's file says that it is " + schemeOf(candidates.get(0)) + ", not " + scheme.wire()
                                + "; leave out --scheme")));
    }

    public Wallet guess(List<Wallet> candidates, String why) {
        explainChoice(candidates.get(0), candidates, why);
        return candidates.get(0);
    }

    private void explainChoice(Wallet taken, List<Wallet> candidates, String why) {
        Wallet other = candidates.get(1 - candidates.indexOf(taken));
        notes.accept("The phrase gives two wallets, and " + why + ". This is the " + schemeOf(taken)
                + " one; '--scheme " + schemeOf(other) + "' gives " + other.id() + ".");
    }

    private static String schemeOf(Wallet wallet) {
        return wallet.publicKey().scheme().wire();
    }
}
