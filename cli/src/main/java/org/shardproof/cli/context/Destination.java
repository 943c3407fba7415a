package org.shardproof.cli.context;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.client.Shardproof;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;

/** The network that a command talks to: the home's, or with a {@code visit}, a ticket's. */
record Destination(
        Home home, LedgerLocation ledger, @Nullable Visit visit) {
    Transport transport() {
        return trust().map(HttpTransport::new).orElseGet(HttpTransport::new);
    }

    Shardproof connect(Wallet wallet) {
        List<URI> urls = ledger.urls().stream().map(URI::create).toList();
        Shardproof sdk = trust().map(trust -> Shardproof.connect(urls, ledger.publicKey(), wallet, trust))
                .orElseGet(() -> Shardproof.connect(urls, ledger.publicKey(), wallet));
        return visit != null
                ? sdk
                : sdk.cacheIn(home.cache()).rememberIn(home.knownAllocations()).neverStore(home.root());
    }

    /** A ticket goes on naming a ledger that has moved, or has been replaced. */
    <T> T advising(Supplier<T> firstRequest) {
        try {
            return firstRequest.get();
        } catch (ShardproofException e) {
            if (visit == null || (e.code() != ErrorCode.UNAVAILABLE && e.code() != ErrorCode.TIMED_OUT)) {
                throw e;
            }
            throw new ShardproofException(
                    e.code(),
                    e.getMessage()
                            + "; that is the ticket's ledger, and if it has moved or been replaced, ask for a new ticket, or run 'shardproof connect'"
                            + " with the present one's address and try again",
                    e);
        }
    }

    private Optional<SSLContext> trust() {
        return visit == null ? home.trust() : Optional.of(visit.network().trust(home));
    }
}
