package org.shardproof.client.node;

import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.allocation.Redaction;
import org.shardproof.core.ledger.backup.BackupStatus;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.trail.SignedStatement;
import org.shardproof.core.ledger.trail.TrailDay;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** The storage contract's calls and reads. */
public final class LedgerClient {
    private static final String CONTRACT = "/v1/screst/" + Transaction.STORAGE_CONTRACT + "/";

    private final List<String> urls;
    private final NodeEndpoint endpoint;
    private final PublicKey key;
    private final ChainClient chain;
    private final String walletId;

    /** The allocations that it is no use to ask for without a signature. */
    private final Set<AllocationId> redactedForStrangers = ConcurrentHashMap.newKeySet();

    LedgerClient(List<String> urls, PublicKey key, NodeEndpoint.Caller caller) {
        ShardproofException.require(!urls.isEmpty(), ErrorCode.INVALID_PARAMETERS, "the ledger needs an address");
        this.urls = List.copyOf(urls);
        String id = key.id();
        Transport named = exchange -> caller.transport().send(exchange.withHeader(Headers.LEDGER, id));
        this.endpoint = new NodeEndpoint(
                "the ledger",
                new NodeId(id),
                urls.get(0),
                new NodeEndpoint.Caller(caller.wallet(), new FailoverTransport(this.urls, named), caller.clock()));
        this.key = key;
        this.walletId = caller.wallet().id();
        this.chain = new ChainClient(endpoint, key, caller);
    }

    /** One for each of the ledger's servers. */
    public List<String> urls() {
        return urls;
    }

    public PublicKey key() {
        return key;
    }

    public ChainClient chain() {
        return chain;
    }

    /** Sends a call without waiting for its round, and returns its hash. */
    public Hash submit(Input input) {
        return chain.submit(Transaction.Draft.call(input, 0));
    }

    /** Waits until the call has taken effect, and returns its output. A failed call is thrown. */
    public String execute(Input input) {
        return execute(input, 0);
    }

    public String execute(Input input, long value) {
        ShardproofException.require(value >= 0, ErrorCode.INVALID_PARAMETERS, "an amount cannot be negative");
        AllocationVersion version = input instanceof Input.CommitObjects commit ? commit.version() : null;
        return chain.execute(Transaction.Draft.call(input, value), version);
    }

    public void withdraw(Withdrawal withdrawal) {
        endpoint.call(new Request("POST", "/v1/withdrawal").json(Json.bytes(withdrawal)), Withdrawal.class);
    }

    public long readPool(String clientId) {
        return endpoint.call(
                        read("getReadPoolStat").query("client_id", clientId).timeout(Duration.ofSeconds(5)),
                        Replies.ReadPool.class)
                .balance();
    }

    public List<ProviderInfo> providers() {
        return endpoint.call(read("providers").replyLimit(Limits.TRANSACTION_BYTES), Replies.Providers.class)
                .nodes();
    }

    /** Newest first. An empty filter matches all. */
    public List<Replies.ChallengeRecord> challenges(
            NodeId blobberId, AllocationId allocationId, String id, Listing listing) {
        return endpoint.call(
                        read("challenges", listing)
                                .query("blobber", blobberId)
                                .query("allocation", allocationId)
                                .query("challenge", id),
                        Replies.Challenges.class)
                .challenges();
    }

    /** Any of the contract's reads, signed, with its reply as it came. */
    public byte[] relay(String name, Map<String, String> query) {
        Request request = read(name);
        query.forEach(request::query);
        return endpoint.sendSigned(request);
    }

    public List<NodeInfo> nodes() {
        return endpoint.call(read("nodes"), Replies.Nodes.class).nodes();
    }

    public Allocation allocation(AllocationId id) {
        return allocation(id, "");
    }

    /**
     * The holder of a ticket for all objects is shown as much as the owner. With any ticket, the ledger first makes sure whether
     * it is behind. {@code ticket} may be empty.
     */
    public Allocation allocation(AllocationId id, String ticket) {
        Allocation allocation = redactedForStrangers.contains(id) || !ticket.isEmpty()
                ? null
                : endpoint.call(read("allocation").query("allocation", id), Allocation.class);
        if (allocation == null || Redaction.appliesTo(allocation)) {
            allocation = chain.readSigned(
                    read("allocation").query("allocation", id).query("auth_token", ticket), Allocation.class);
        }
        if (Redaction.appliesTo(allocation) && !allocation.finalized()) {
            redactedForStrangers.add(id);
        } else {
            redactedForStrangers.remove(id);
        }
        ShardproofException.require(
                allocation.id().equals(id), ErrorCode.CORRUPT_DATA, "the ledger answered with another allocation");
        return allocation;
    }

    /** An owner's allocations, oldest first. */
    public List<Allocation> allocations(String ownerId) {
        return allocationsWithWarnings(ownerId).allocations();
    }

    public Replies.Allocations allocationsWithWarnings(String ownerId) {
        return chain.read(
                read("allocations").query("client", ownerId),
                Replies.Allocations.class,
                shown -> shown.allocations().stream().anyMatch(Redaction::appliesTo));
    }

    /** A blobber's unanswered challenges from after a round, oldest first. */
    public List<Challenge> openChallenges(NodeId blobberId, long afterRound) {
        Request request = read("openchallenges")
                .query("blobber", blobberId)
                .query("from", afterRound)
                .query("limit", Replies.CHALLENGES_PER_PAGE);
        return endpoint.call(request, Replies.OpenChallenges.class).challenges();
    }

    public Challenge challenge(NodeId blobberId, String id) {
        return endpoint.call(read("getchallenge").query("blobber", blobberId).query("challenge", id), Challenge.class);
    }

    /** One of this blobber's, with the lookup hash of its file. */
    public Challenge ownChallenge(String id) {
        return chain.readSigned(
                read("getchallenge").query("blobber", walletId).query("challenge", id), Challenge.class);
    }

    /** Whole only for the validator itself. Those with the {@code known} ids may be redacted, which spares a signature. */
    public List<SignedChallenge> openAvailability(NodeId validatorId, Set<String> known) {
        return chain.read(
                        read("openavailability").query("validator", validatorId),
                        Replies.OpenAvailability.class,
                        shown -> shown.challenges().stream()
                                .anyMatch(summons ->
                                        !known.contains(summons.challenge().id())))
                .challenges();
    }

    /** With its piece for the allocation's owner and the nodes that take part, and redacted for others. */
    public Replies.Availability availability(String id) {
        return chain.readSigned(read("availability").query("challenge", id), Replies.Availability.class);
    }

    /** Newest first. */
    public List<Replies.Availability> availabilities(Listing listing) {
        return chain.readSigned(read("availabilities", listing), Replies.Availabilities.class)
                .challenges();
    }

    /** A node's record, newest first. */
    public List<NodeEvent> events(NodeId nodeId) {
        return endpoint.call(read("events").query("node", nodeId), Replies.Events.class)
                .events();
    }

    /** The paths of the files that a rebuild has failed on. */
    public List<RemotePath> unrebuilt(AllocationId allocationId) {
        return endpoint.callSigned(read("unrebuilt").query("allocation", allocationId), Replies.Paths.class)
                .paths();
    }

    /** The audit trail from that UTC day on. A long one ends before {@code to}, and says so. */
    public SignedStatement statement(AllocationId allocationId, LocalDate from, LocalDate to) {
        Request request = read("trail")
                .query("allocation", allocationId)
                .query("from", TrailDay.startOf(from))
                .query("to", TrailDay.endOf(to));
        return endpoint.callSigned(request.replyLimit(Limits.TRANSACTION_BYTES), SignedStatement.class);
    }

    /** The orders that a blobber has yet to carry out. */
    public List<Repair> openRepairs(NodeId targetId) {
        return repairs(read("openrepairs").query("blobber", targetId));
    }

    /** An allocation's latest repairs, newest first. */
    public List<Repair> repairs(AllocationId allocationId) {
        return repairs(read("repairs").query("allocation", allocationId));
    }

    /** A page of a directory's records, or, with an empty {@code directory}, of all the allocation's files. */
    public Replies.ObjectPage objects(AllocationId allocationId, RemotePath directory, String after, String ticket) {
        Request request = readRecords("objects")
                .query("allocation", allocationId)
                .query("after", after)
                .query("auth_token", ticket);
        if (!directory.isEmpty()) {
            request.query("path_hash", directory.lookupHash(allocationId));
        }
        return endpoint.callSigned(request.replyLimit(2 * Limits.TRANSACTION_BYTES), Replies.ObjectPage.class);
    }

    /** The allocation's latest number and, for its blobbers, the next versions. A writer may be waiting, so it is brief. */
    public RecordedVersion.Page versions(AllocationId allocationId, long after) {
        Request request = read("versions").query("allocation", allocationId).query("after", after);
        return endpoint.callSigned(
                request.timeout(Duration.ofSeconds(5)).replyLimit(2 * Limits.TRANSACTION_BYTES),
                RecordedVersion.Page.class);
    }

    /** The same without any version, which no crowd of clients can hold up. */
    public RecordedVersion.Page latestVersion(AllocationId allocationId) {
        return endpoint.callSigned(
                read("latestversion").query("allocation", allocationId).timeout(Duration.ofSeconds(5)),
                RecordedVersion.Page.class);
    }

    /** The record of what a ticket shares. */
    public ObjectRecord sharedObject(AllocationId allocationId, AuthTicket ticket) {
        Request request = readRecords("sharedobject")
                .query("allocation", allocationId)
                .query("path_hash", ticket.filePathHash())
                .query("auth_token", ticket.encoded());
        return endpoint.callSigned(request, ObjectRecord.class);
    }

    /** The ticket's share. It is refused if the ticket is for a path, and the allocation has become a volume. */
    public Optional<Share> shareOf(AllocationId allocationId, AuthTicket ticket) {
        Request request = read("share")
                .query("allocation", allocationId)
                .query("ticket_hash", ticket.digest())
                .query("all_objects", ticket.coversAllObjects());
        return ShardproofException.ifFound(() -> chain.readSigned(request, Share.class));
    }

    public List<Replies.SharedPath> shares(AllocationId allocationId) {
        return endpoint.callSigned(readRecords("shares").query("allocation", allocationId), Replies.Shares.class)
                .shares();
    }

    /** For a blobber to keep: the shares of one path or, with an empty hash, of all. */
    public Replies.SharePage signedShares(AllocationId allocationId, Hash pathHash, String after) {
        Request request = read("signedshares")
                .query("allocation", allocationId)
                .query("path_hash", pathHash)
                .query("after", after);
        return chain.readSigned(request, Replies.SharePage.class);
    }

    /** The blocks that a blobber has redeemed for one reader. */
    public long readCounter(AllocationId allocationId, NodeId blobberId, String clientId) {
        Request request = read("latestreadmarker")
                .query("allocation", allocationId)
                .query("blobber", blobberId)
                .query("client", clientId);
        return endpoint.call(request, ReadMarker.class).counter();
    }

    /** Empty until the node has registered. */
    public Optional<ProviderInfo> provider(NodeId id) {
        return ShardproofException.ifFound(
                () -> endpoint.call(read("getBlobber").query("blobber_id", id), ProviderInfo.class));
    }

    /** In order of id. */
    public List<AllocationId> allocationsHeldBy(NodeId blobberId) {
        List<AllocationId> held = new ArrayList<>();
        List<AllocationId> page;
        do {
            AllocationId after = held.isEmpty() ? AllocationId.NONE : held.get(held.size() - 1);
            page = endpoint.call(
                            read("blobber_allocations")
                                    .query("blobber", blobberId)
                                    .query("after", after),
                            Replies.AllocationIds.class)
                    .ids();
            held.addAll(page);
        } while (page.size() == Replies.OBJECTS_PER_PAGE);
        return held;
    }

    public Replies.Changes changes(NodeId blobberId, long afterRound) {
        return endpoint.call(
                read("blobber_changes").query("blobber", blobberId).query("after", afterRound), Replies.Changes.class);
    }

    public Replies.Peers peers(long knownRound) {
        return endpoint.call(
                read("peers").query("known", knownRound).replyLimit(Limits.TRANSACTION_BYTES), Replies.Peers.class);
    }

    public List<Replies.Placement> placement(AllocationId allocationId, RemotePath path) {
        Request request = readRecords("placement")
                .query("allocation", allocationId)
                .query("path_hash", path.lookupHash(allocationId));
        return endpoint.callSigned(request, Replies.Placements.class).slots();
    }

    /** The network's nodes and challenges, and the files and repairs of one owner, or of all when the id is empty. */
    public Replies.Status status(String ownerId) {
        return endpoint.call(read("status").query("client", ownerId), Replies.Status.class);
    }

    public Replies.AlertPage alerts(String after) {
        return endpoint.call(read("alerts").query("after", after), Replies.AlertPage.class);
    }

    public BackupStatus backups() {
        return endpoint.call(read("overview/backups"), BackupStatus.class);
    }

    private List<Repair> repairs(Request request) {
        return chain.read(
                        request,
                        Replies.Repairs.class,
                        shown -> shown.repairs().stream().anyMatch(Redaction::isRedacted))
                .repairs();
    }

    /** The ledger shows an allocation's records only to a client that can make sense of them. */
    private static Request readRecords(String name) {
        return read(name).query("client", MinClient.THIS_LEVEL);
    }

    private static Request read(String name, Listing listing) {
        Request request = read(name)
                .query("failed", listing.failedOnly())
                .query("from", listing.from())
                .query("offset", listing.offset())
                .query("limit", listing.limit());
        return listing.to() == Long.MAX_VALUE ? request : request.query("to", listing.to());
    }

    private static Request read(String name) {
        return new Request("GET", CONTRACT + name);
    }
}
