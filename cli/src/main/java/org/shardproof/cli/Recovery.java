package org.shardproof.cli;

import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.Replies;

/** One phrase gives a wallet in each scheme, and its owner need not remember which was used. */
final class Recovery {
    private Recovery() {}

    /** The one that the ledger has seen. A file that tells its scheme is taken at its word. */
    static Optional<Wallet> known(LedgerClient ledger, Function<Scheme, Wallet> inScheme) {
        Wallet usual = inScheme.apply(Scheme.ED25519);
        Wallet other = inScheme.apply(Scheme.BLS0CHAIN);
        return usual.id().equals(other.id())
                ? Optional.of(usual)
                : Stream.of(usual, other)
                        .filter(wallet -> {
                            Replies.Account account = ledger.chain().account(wallet.id());
                            return account.nonce() > 0 || account.balance() > 0;
                        })
                        .findFirst();
    }
}
