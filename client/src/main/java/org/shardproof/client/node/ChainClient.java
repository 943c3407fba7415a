package org.shardproof.client.node;

import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Request;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.invitation.SignedAuthority;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;

/** The ledger's routes for transactions, accounts and its log. */
public final class ChainClient implements PublicLog {
    private static final Duration POLL = Duration.ofMillis(100);
    private static final Duration CONFIRMATION_TIMEOUT = Duration.ofSeconds(90);
    private static final int NONCE_ATTEMPTS = 20;

    /** A round's transactions are text within JSON within JSON, and their outputs come on top. */
    private static final int PAGE_BYTES = 4 * Limits.TRANSACTION_BYTES;

    private final NodeEndpoint endpoint;
    private final PublicKey key;
    private final NodeEndpoint.Caller caller;
    private final SecureRandom random = new SecureRandom();
    private volatile @Nullable Duration ledgerAhead;
    private @Nullable SignedAuthority authority;

    ChainClient(NodeEndpoint endpoint, PublicKey key, NodeEndpoint.Caller caller) {
        this.endpoint = endpoint;
        this.key = key;
        this.caller = caller;
    }

    /** Signs and sends a transaction. When this returns its hash, the ledger has it on disk for the next round. */
    public Hash submit(Transaction.Draft draft) {
        return send(draft).hash();
    }

    private synchronized Replies.Accepted send(Transaction.Draft draft) {
        // Another process may send the same with the same nonce and date, which would then count as a repeat of this
        // one.
        String salt = HexFormat.of().toHexDigits(random.nextLong());
        for (int attempt = 1; ; attempt++) {
            Replies.Account account = account(caller.wallet().id());
            try {
                // Dated by the ledger's clock, so that a wrong one here costs nothing.
                return offer(draft.signedBy(caller.wallet(), key.id(), account.nextNonce(), account.time(), salt));
            } catch (ShardproofException e) {
                // Another process with this wallet took the nonce first, or too many are waiting for their round.
                if (e.code() != ErrorCode.INVALID_NONCE || attempt == NONCE_ATTEMPTS) {
                    throw e;
                }
                Parallel.pause(POLL);
            }
        }
    }

    /** Submits a transaction, waits for its round and returns its output. A failed one is thrown. */
    public String execute(Transaction.Draft draft) {
        return execute(draft, null);
    }

    /** A commit does not wait for its round if the ledger replies that it has recorded the {@code version}. */
    String execute(Transaction.Draft draft, @Nullable AllocationVersion version) {
        Confirmation confirmation;
        try {
            Replies.Accepted accepted = send(draft);
            RecordedVersion recorded = accepted.recorded();
            if (recorded != null && recorded.version().equals(version) && key.signed(recorded)) {
                return "";
            }
            confirmation = await(accepted.hash());
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.UNAVAILABLE && e.code() != ErrorCode.TIMED_OUT) {
                throw e;
            }
            throw new ShardproofException(
                    e.code(),
                    e.getMessage()
                            + "; the change may have been recorded all the same, so check before you rely on either",
                    e);
        }
        return confirmation.outputOrThrow();
    }

    public Confirmation await(Hash hash) {
        Instant deadline = caller.clock().instant().plus(CONFIRMATION_TIMEOUT);
        while (caller.clock().instant().isBefore(deadline)) {
            Optional<Confirmation> confirmation = confirmation(hash);
            if (confirmation.isPresent()) {
                return confirmation.get();
            }
            Parallel.pause(POLL);
        }
        throw new ShardproofException(
                ErrorCode.TIMED_OUT,
                "the ledger did not confirm transaction " + hash + " in " + CONFIRMATION_TIMEOUT.toSeconds() + " s");
    }

    public Hash put(Transaction transaction) {
        return offer(transaction).hash();
    }

    private Replies.Accepted offer(Transaction transaction) {
        Request request = new Request("POST", "/v1/transaction/put").json(Json.bytes(transaction));
        return new Replies.Accepted(
                transaction.hash(),
                endpoint.call(request, Replies.Accepted.class).recorded());
    }

    /** Empty while the transaction is pending. A confirmation is checked against the ledger's key. */
    public Optional<Confirmation> confirmation(Hash hash) {
        Request request = new Request("GET", "/v1/transaction/get/confirmation")
                .query("hash", hash)
                .query("content", "lfb")
                .replyLimit(PAGE_BYTES);
        Replies.Progress progress = read(
                request,
                Replies.Progress.class,
                shown -> shown.confirmation() != null
                        && !shown.confirmation().txn().hasWholeOutput());
        ErrorBody error = progress.error();
        if (error != null && ErrorCode.fromWire(error.code()) != ErrorCode.PENDING) {
            throw error.toException("the ledger");
        }
        Confirmation confirmation = progress.confirmation();
        ShardproofException.require(
                confirmation == null || confirmation.proves(hash, key),
                ErrorCode.INVALID_SIGNATURE,
                "the confirmation is not signed by the ledger's key");
        return Optional.ofNullable(confirmation);
    }

    /** Asks as anybody, and as this wallet only if the ledger has left something out. */
    <T> T read(Request request, Class<T> type, Predicate<T> isRedacted) {
        T shown = endpoint.call(request, type);
        return isRedacted.test(shown) ? readSigned(request, type) : shown;
    }

    /** Dated by the ledger's clock, so that a node with a wrong one still does its duties. That gives whole seconds. */
    <T> T readSigned(Request request, Class<T> type) {
        Duration known = ledgerAhead;
        if (known != null) {
            try {
                return endpoint.withClock(Clock.offset(caller.clock(), known)).callSigned(request, type);
            } catch (ShardproofException e) {
                // Either clock may have been set since.
                if (e.code() != ErrorCode.INVALID_SIGNATURE) {
                    throw e;
                }
            }
        }
        Instant there = Instant.ofEpochSecond(account(caller.wallet().id()).time() + 1);
        Duration measured = Duration.between(caller.clock().instant(), there);
        ledgerAhead = measured;
        return endpoint.withClock(Clock.offset(caller.clock(), measured)).callSigned(request, type);
    }

    /** The fingerprint of the network's own certificate authority, as the ledger's key has signed it, or empty. */
    public String authority() {
        return endpoint.usesTls() ? signedAuthority().fingerprint() : "";
    }

    /** A write asks once for each blobber, all at the same time. */
    public synchronized SignedAuthority signedAuthority() {
        if (authority == null) {
            SignedAuthority signed = endpoint.call(new Request("GET", "/v1/authority"), SignedAuthority.class);
            ShardproofException.require(
                    key.signed(signed), ErrorCode.INVALID_SIGNATURE, "the authority is not signed by the ledger's key");
            authority = signed;
        }
        return authority;
    }

    NodeEndpoint endpoint() {
        return endpoint;
    }

    public Replies.Account account(String clientId) {
        return endpoint.call(
                new Request("GET", "/v1/client/get/balance").query("client_id", clientId), Replies.Account.class);
    }

    @Override
    public Page rounds(long from) {
        return readSigned(new Request("GET", "/v1/log/get").query("from", from).replyLimit(PAGE_BYTES), Page.class);
    }

    @Override
    public String readerId() {
        return caller.wallet().id();
    }

    @Override
    public BookPage books(long checkpoint, String after) {
        return endpoint.call(
                new Request("GET", "/v1/books/get")
                        .query("checkpoint", checkpoint)
                        .query("after", after)
                        .replyLimit(PAGE_BYTES),
                BookPage.class);
    }
}
