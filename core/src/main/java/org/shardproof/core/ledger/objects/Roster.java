package org.shardproof.core.ledger.objects;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;

/**
 * The ledger's signed list of an allocation's blobbers, as of the version with that number. All of it is public. {@code holders} is
 * in slot order, with a primary last.
 */
public record Roster(
        AllocationId allocationId,
        long version,
        long dated,
        List<String> ledgerUrls,
        Terms terms,
        List<Holder> holders,
        String signature)
        implements Signed {

    /** The version comes first because it grows through a restore of the ledger, and through an adoption. */
    public static final Comparator<Roster> BY_CHANGES =
            Comparator.comparingLong(Roster::version).thenComparingLong(Roster::lastMove);

    public static final Comparator<Roster> OLDEST_FIRST = BY_CHANGES.thenComparingLong(Roster::dated);

    /** What the request that made the allocation does not say, or may no longer be true of it. */
    public record Terms(long size, long startTime, long expirationDate, long termSeconds, boolean autoRenew) {
        private String text() {
            return Hashes.join(size, startTime, expirationDate, termSeconds, autoRenew);
        }
    }

    /** {@code formers} held the slot before, and may have shards that a rebuild had to leave out. */
    public record Holder(int slot, PieceChallenge.Party blobber, long heldSince, List<PieceChallenge.Party> formers) {
        private String text() {
            return Hashes.join(
                    slot,
                    heldSince,
                    digestOf(Stream.concat(Stream.of(blobber), formers.stream()).map(PieceChallenge.Party::text)));
        }
    }

    public Roster signedBy(Wallet ledger) {
        return new Roster(allocationId, version, dated, ledgerUrls, terms, holders, ledger.sign(digest()));
    }

    public Optional<Holder> holder(NodeId blobberId) {
        return holders.stream()
                .filter(holder -> holder.blobber().id().equals(blobberId))
                .findFirst();
    }

    /** Whenever each was signed. */
    public boolean saysTheSameAs(Roster other) {
        return version == other.version
                && ledgerUrls.equals(other.ledgerUrls)
                && terms.equals(other.terms)
                && holders.equals(other.holders);
    }

    public List<PieceChallenge.Party> blobbers() {
        return holders.stream().map(Holder::blobber).toList();
    }

    @Override
    public String signedText() {
        return Hashes.join(
                "shardproof-roster-1",
                allocationId,
                version,
                dated,
                digestOf(ledgerUrls.stream()),
                terms.text(),
                digestOf(holders.stream().map(Holder::text)));
    }

    private long lastMove() {
        return holders.stream().mapToLong(Holder::heldSince).max().orElse(0);
    }

    private static Hash digestOf(Stream<String> texts) {
        return Hashes.sha3(texts.map(text -> Hashes.sha3(text).hex()).collect(Collectors.joining()));
    }
}
