package org.shardproof.cli.command.wallet;

import java.net.URI;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.shardproof.cli.invitation.FirstContact;
import org.shardproof.client.http.AddressCheckingTransport;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.HostClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.evidence.Discovery;
import org.shardproof.client.objects.evidence.Vouchers;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Urls;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.objects.Endorsement;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.ledger.transaction.Lineage;

/** The way into a network through a blobber, which is believed only as far as the owner's signatures go. */
final class BlobberEntry {
    /** An endorsement is later than the request, and counts as its number. */
    private static final Comparator<AllocationEvidence> OLDEST_FIRST = Comparator.<AllocationEvidence>comparingLong(
                    evidence -> Optional.ofNullable(evidence.endorsement())
                            .map(Endorsement::number)
                            .orElse(0L))
            .thenComparing(AllocationEvidence::roster, Roster.OLDEST_FIRST);

    /** {@code allocations} has the newest roster of each. {@code vouched} says that the ledger is known from more than one blobber's word. */
    record Found(AllocationEvidence ledger, List<AllocationEvidence> allocations, boolean vouched) {
        /** A recoded allocation and its copy count as one. */
        long count() {
            return allocations.stream()
                    .map(evidence -> Lineage.of(evidence.request()).earlier().stream()
                            .findFirst()
                            .orElse(evidence.allocationId()))
                    .distinct()
                    .count();
        }
    }

    /** The ledger that the blobber says it follows. It is {@code proven} if the network's confirmed authority has signed for it. */
    record Followed(String url, PublicKey key, boolean proven) {}

    private final String url;
    private final BlobberReplies.Rosters first;
    private final NodeClients clients;
    private final Map<String, List<AllocationEvidence>> byOwner = new HashMap<>();

    private BlobberEntry(String url, BlobberReplies.Rosters first, NodeClients clients) {
        this.url = url;
        this.first = first;
        this.clients = clients;
    }

    /** Empty unless a blobber answers at that address, or on the server that it names. */
    static Optional<BlobberEntry> at(String typed, Transport transport, Parallel parallel) {
        Wallet anybody = Wallet.generate(new SecureRandom());
        try {
            URI given = Urls.withoutUser(Urls.parse("the address", typed.strip().replaceFirst("/+$", "")));
            List<String> chosen = List.of(given.toString());
            NodeEndpoint.Caller caller = new NodeEndpoint.Caller(
                    anybody, new AddressCheckingTransport(transport, chosen, true), Clock.systemUTC());
            // No ledger is known yet, and none is asked.
            NodeClients clients = NodeClients.of(caller, parallel, chosen, anybody.publicKey());
            List<String> blobbers = given.getPath().isEmpty()
                    ? new HostClient(given.toString(), caller)
                            .info().nodes().stream()
                                    .filter(node -> node.role() == Role.BLOBBER && node.running())
                                    .map(node ->
                                            given + "/nodes/" + URLEncoder.encode(node.name(), StandardCharsets.UTF_8))
                                    .toList()
                    : chosen;
            return parallel
                    .each(blobbers, blobber -> clients.rosters(blobber, anybody.id()))
                    .values()
                    .entrySet()
                    .stream()
                    .findFirst()
                    .map(reply -> new BlobberEntry(reply.getKey(), reply.getValue(), clients));
        } catch (ShardproofException e) {
            return Optional.empty();
        }
    }

    /** See {@link FirstContact#confirm}. */
    void confirm(FirstContact contact, String givenKey, Supplier<List<String>> owners) {
        List<String> ledgerUrls = first.ledgerUrls().isEmpty() ? List.of(url) : first.ledgerUrls();
        NodeClients anybody = NodeClients.of(
                clients.caller(),
                clients.parallel(),
                ledgerUrls,
                clients.ledger().key());
        contact.confirm(anybody, givenKey, owners, () -> List.of(url));
    }

    boolean follows(String ledgerKey) {
        return first.ledgerKey().equals(ledgerKey);
    }

    /** Empty if the blobber names none that is well formed. */
    Optional<Followed> followed(FirstContact contact) {
        try {
            return PublicKey.parse(first.ledgerKey())
                    .flatMap(key -> first.ledgerUrls().stream()
                            .findFirst()
                            .map(named -> HostConfig.ledgerUrl("the ledger's address", named))
                            .map(named -> new Followed(named, key, isProven(contact, named, key))));
        } catch (ShardproofException e) {
            return Optional.empty();
        }
    }

    private boolean isProven(FirstContact contact, String ledgerUrl, PublicKey key) {
        try {
            return contact.signsFor(
                    key.hex(),
                    ledgerUrl,
                    NodeClients.of(clients.caller(), clients.parallel(), ledgerUrl, key)
                            .ledger()
                            .chain());
        } catch (ShardproofException e) {
            return false;
        }
    }

    boolean knows(String ownerId) {
        return !shown(ownerId).isEmpty();
    }

    ShardproofException knowsNothing() {
        return new ShardproofException(
                ErrorCode.NOT_FOUND,
                url
                        + " is a blobber, and none of the blobbers that it leads to holds an allocation of this wallet; check the"
                        + " phrase, or connect to its ledger, which it says is at "
                        + String.join(", ", first.ledgerUrls()));
    }

    /** {@code expectedKey} is empty unless the user has given one. */
    Found find(Wallet owner, String expectedKey) {
        List<AllocationEvidence> shown = shown(owner.id());
        if (shown.isEmpty()) {
            throw knowsNothing();
        }
        Optional<AllocationEvidence> named = shown.stream()
                .filter(evidence -> expectedKey.isEmpty()
                        ? evidence.isEndorsed()
                        : evidence.ledgerKey().equals(expectedKey))
                .max(OLDEST_FIRST);
        ShardproofException.require(
                named.isPresent() || expectedKey.isEmpty(),
                ErrorCode.INVALID_SIGNATURE,
                "the blobbers' ledger has another key than the one given");
        AllocationEvidence ledger = named.or(() -> shown.stream()
                        .filter(evidence -> evidence.ledgerKey().equals(first.ledgerKey()))
                        .max(OLDEST_FIRST))
                .orElseThrow(this::unconfirmed);
        Map<AllocationId, AllocationEvidence> newest = new LinkedHashMap<>();
        shown.stream()
                .filter(evidence ->
                        evidence.isEndorsed() || evidence.ledgerKey().equals(ledger.ledgerKey()))
                .sorted(Comparator.comparing(AllocationEvidence::roster, Roster.OLDEST_FIRST))
                .forEach(evidence -> newest.put(evidence.allocationId(), evidence));
        NodeClients asOwner = NodeClients.of(
                new NodeEndpoint.Caller(owner, clients.caller().transport(), clients.clock()),
                clients.parallel(),
                url,
                ledger.ledger());
        return new Found(
                ledger,
                List.copyOf(newest.values()),
                named.isPresent()
                        || newest.values().stream().anyMatch(evidence -> Vouchers.confirm(evidence, asOwner)));
    }

    ShardproofException unconfirmed() {
        return new ShardproofException(
                ErrorCode.INVALID_SIGNATURE,
                url
                        + " follows a ledger that this wallet has not signed for, and too few other blobbers vouch for it, so it may"
                        + " be hiding later versions; try another blobber, get the ledger's key from its operator or a partner and add"
                        + " --ledger-key, or add --allow-stale to take this blobber's word");
    }

    private List<AllocationEvidence> shown(String ownerId) {
        return byOwner.computeIfAbsent(ownerId, id -> Discovery.from(List.of(url), id, clients));
    }
}
