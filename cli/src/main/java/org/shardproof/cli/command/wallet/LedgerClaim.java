package org.shardproof.cli.command.wallet;

import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.evidence.Discovery;
import org.shardproof.client.objects.evidence.Vouchers;
import org.shardproof.client.tls.Certificates;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.ledger.transaction.AllocationEvidence;

/** Checks a server's claim to be a wallet's ledger, where no authority speaks for it. Any partner could make that claim. */
final class LedgerClaim {
    private LedgerClaim() {}

    /** It passes if the server shows no written allocation, since the blobbers then have nothing to vouch with. */
    static void check(LedgerLocation ledger, NodeClients owner) {
        String ownerId = owner.wallet().id();
        List<Allocation> written = owner.ledger().allocations(ownerId).stream()
                .filter(allocation ->
                        !allocation.finalized() && allocation.version().number() > 0)
                .filter(Allocation::signedRequests)
                .toList();
        if (written.isEmpty()) {
            return;
        }
        List<String> blobbers = written.stream()
                .flatMap(allocation -> allocation.blobbers().stream())
                .map(ProviderInfo::url)
                .toList();
        List<AllocationEvidence> following = Discovery.from(blobbers, ownerId, owner).stream()
                .filter(evidence -> evidence.ledgerKey().equals(ledger.key()))
                .toList();
        ShardproofException.require(
                following.stream().anyMatch(AllocationEvidence::isEndorsed)
                        || following.stream().anyMatch(evidence -> Vouchers.confirm(evidence, owner)),
                ErrorCode.INVALID_SIGNATURE,
                "too few blobbers show that the ledger at " + ledger.url()
                        + " is this wallet's, so it may be hiding later versions;"
                        + " get the ledger's key from its operator and add --ledger-key, or add --allow-stale to take this server's word");
        List<Roster> rosters =
                following.stream().map(AllocationEvidence::roster).toList();
        // A partner can pass the true key on. An address that no roster has may be a proxy's, or a new one.
        ShardproofException.require(
                hasHostOf(ledger, rosters.stream().flatMap(roster -> roster.ledgerUrls().stream()))
                        || !hasHostOf(
                                ledger,
                                rosters.stream()
                                        .flatMap(roster -> roster.blobbers().stream())
                                        .map(PieceChallenge.Party::url)),
                ErrorCode.INVALID_SIGNATURE,
                "the server at " + ledger.url()
                        + " answers as the ledger, which has signed that it is a blobber's; give the"
                        + " ledger's address or another partner's, or add --ledger-key if the ledger has moved there");
    }

    private static boolean hasHostOf(LedgerLocation ledger, Stream<String> urls) {
        return urls.map(url -> Certificates.hostOf(URI.create(url)))
                .anyMatch(Certificates.hostOf(URI.create(ledger.url()))::equals);
    }
}
