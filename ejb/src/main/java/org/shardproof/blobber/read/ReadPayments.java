package org.shardproof.blobber.read;

import java.time.Duration;
import java.time.Instant;
import org.shardproof.blobber.access.AccessControl;
import org.shardproof.blobber.access.ReadAuthorizer;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.upload.UploadSessions;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.books.Coins;
import org.shardproof.core.books.Payments;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;
import org.shardproof.node.worker.TransactionSender;

/** Takes read markers, counts the blocks that they buy, and redeems them. At a read price of 0 none is needed. */
public final class ReadPayments {
    /** The ledger takes ten pending transactions from a wallet, and the other workers need some of them. */
    private static final int REDEEMED_AT_ONCE = 2;

    private static final long SECONDS_AHEAD = 180;

    /** So that a ledger that hangs does not hold up every purchase. */
    private static final Duration TRUST_AFTER_FAILURE = Duration.ofSeconds(30);

    private final NodeContext node;
    private final ReadPaymentRepository repository;

    private final TransactionSender transactions;
    private volatile Instant ledgerFailedAt = Instant.EPOCH;

    public ReadPayments(NodeContext node, ReadPaymentRepository repository) {
        this.node = node;
        this.repository = repository;

        this.transactions = new TransactionSender(node.ledger());
    }

    public BlobberReplies.Redeemed latest(AccessControl.Sender sender) {
        String key = ReadMarker.key(sender.terms().allocationId(), node.id(), sender.id());
        return new BlobberReplies.Redeemed(true, repository.latestMarker(key).orElse(null), "");
    }

    public void checkSigned(AccessControl.Sender sender, ReadMarker marker) {
        SlotTerms terms = sender.terms();
        marker.checkSigned(terms.allocationId(), terms.owner().id(), node.id());
        ShardproofException.require(
                marker.clientId().equals(sender.id()),
                ErrorCode.INVALID_SIGNATURE,
                "the read marker is another wallet's");
    }

    public BlobberReplies.Redeemed buy(AccessControl.Sender sender, String sessionId, ReadMarker marker) {
        SlotTerms terms = sender.terms();
        checkSigned(sender, marker);
        ShardproofException.require(marker.sessionRc() > 0, ErrorCode.INVALID_PARAMETERS, "session_rc must be above 0");
        Instant now = node.clock().instant();
        ShardproofException.require(
                marker.timestamp() >= terms.startTime() && marker.timestamp() <= now.getEpochSecond() + SECONDS_AHEAD,
                ErrorCode.INVALID_PARAMETERS,
                "the read marker is dated before the allocation began, or in the future; check the clock");
        String credit = creditId(terms, sender.id(), UploadSessions.checkId(sessionId));
        checkFunds(terms, marker);
        ReadPaymentRepository.Purchase purchase = repository.buy(marker, credit, now);
        if (purchase.accepted()) {
            return new BlobberReplies.Redeemed(true, marker, "");
        }
        ShardproofException stale = new ShardproofException(
                ErrorCode.STALE_READ_MARKER, "the counter is at " + purchase.paid() + " already");
        return new BlobberReplies.Redeemed(
                false, purchase.previous(), ErrorBody.of(stale).error());
    }

    /** The ledger says how far it has come, so nothing is lost or counted twice across a crash. */
    public void redeem() {
        BestEffort.forEach(repository.unredeemed(REDEEMED_AT_ONCE), total -> {
            ReadMarker marker = total.marker();
            long counted = node.ledger().readCounter(marker.allocationId(), node.id(), marker.clientId());
            if (counted < marker.counter()) {
                transactions.send(total.id(), new Input.ReadRedeem(marker));
            } else {
                repository.markRedeemed(total.id(), counted);
                transactions.forget(total.id());
            }
        });
    }

    /** Forgets blocks that were bought and not read, after the same time as an abandoned upload. */
    public void clearAbandoned() {
        repository.deleteCreditsBefore(node.clock().millis() - node.settings().get(Setting.STAGING_EXPIRY_MILLIS));
    }

    /** Deducts the blocks from what the reader has bought. A rebuild reads for free. */
    public void charge(ReadAuthorizer.Access access, String sessionId, long blocks) {
        // If the disk is too full to record the payment, the read is served for free.
        if (access.rebuilding() || access.terms().readPrice() == 0 || repository.isFull()) {
            return;
        }
        repository.spend(
                creditId(access.terms(), access.clientId(), sessionId),
                blocks,
                node.clock().instant());
    }

    /** Stored files stay readable while the ledger is away; the blobber then takes the marker on trust. */
    private void checkFunds(SlotTerms terms, ReadMarker marker) {
        if (terms.readPrice() == 0
                || Duration.between(ledgerFailedAt, node.clock().instant())
                                .abs()
                                .compareTo(TRUST_AFTER_FAILURE)
                        < 0) {
            return;
        }
        long pool;
        long redeemed;
        try {
            // In this order, a redemption in between errs in the reader's favour.
            pool = node.ledger().readPool(marker.clientId());
            redeemed = node.ledger().readCounter(terms.allocationId(), node.id(), marker.clientId());
        } catch (ShardproofException e) {
            ledgerFailedAt = node.clock().instant();
            return;
        }
        long owed = Payments.read(Math.min(redeemed, marker.counter()), marker.counter(), terms.readPrice());
        ShardproofException.require(
                owed <= pool,
                ErrorCode.INSUFFICIENT_BALANCE,
                "this read costs " + Coins.credits(owed) + ", and the read pool has " + Coins.text(pool)
                        + "; add to it with 'shardproof wallet lock-reads'");
    }

    private static String creditId(SlotTerms terms, String clientId, String sessionId) {
        return Hashes.sha3(Hashes.join(terms.allocationId(), clientId, sessionId))
                .hex();
    }
}
