package org.shardproof.client;

import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.AddressCheckingTransport;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.node.Pace;
import org.shardproof.client.objects.evidence.KnownAllocation;
import org.shardproof.client.objects.evidence.KnownAllocations;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.AuthTicket;

/** A wallet's connection to a network. Every failure is a {@link ShardproofException}. Safe for many threads. */
public final class Shardproof implements AutoCloseable {
    private final NodeClients clients;
    private volatile @Nullable Path cache;
    private final List<Path> own = new CopyOnWriteArrayList<>();
    private volatile Consumer<String> notices = notice -> {};
    private volatile KnownAllocations memory = new KnownAllocations(null);
    private volatile boolean allowsStale;
    private volatile Pace pace = Pace.UNLIMITED;

    private Shardproof(NodeClients clients) {
        this.clients = clients;
    }

    /** The ledger's key is given, not fetched, because it is what repair markers are checked against. */
    public static Shardproof connect(URI ledger, PublicKey ledgerKey, Wallet wallet) {
        return connect(List.of(ledger), ledgerKey, wallet);
    }

    /** For a network whose certificates are from an authority that the JDK does not know. */
    public static Shardproof connect(URI ledger, PublicKey ledgerKey, Wallet wallet, SSLContext trust) {
        return connect(List.of(ledger), ledgerKey, wallet, trust);
    }

    /** For a ledger that runs on several servers. When one fails, the next is asked. */
    public static Shardproof connect(List<URI> ledger, PublicKey ledgerKey, Wallet wallet) {
        return connect(ledger, ledgerKey, wallet, new HttpTransport());
    }

    public static Shardproof connect(List<URI> ledger, PublicKey ledgerKey, Wallet wallet, SSLContext trust) {
        return connect(ledger, ledgerKey, wallet, new HttpTransport(trust));
    }

    private static Shardproof connect(List<URI> ledger, PublicKey ledgerKey, Wallet wallet, Transport transport) {
        List<String> urls = ledger.stream()
                .map(url -> url.toString().replaceFirst("/+$", ""))
                .toList();
        NodeEndpoint.Caller caller =
                new NodeEndpoint.Caller(wallet, new AddressCheckingTransport(transport, urls, true), Clock.systemUTC());
        return new Shardproof(NodeClients.of(caller, new Parallel(), urls, ledgerKey));
    }

    /**
     * Keeps in that folder the index of each volume's chunks, and what a sync has read, for what is opened from now on. It may be
     * deleted at any time. Without one, a sync reads every local file, and the first large write of each {@link Storage} the list
     * of every pack.
     */
    public Shardproof cacheIn(Path folder) {
        cache = folder;
        return this;
    }

    /**
     * Keeps in that folder each allocation's blobbers and the latest version seen, for what is opened from now on. With them a
     * later process can read while the ledger is down or gone. Without a folder they last as long as this object.
     */
    public Shardproof rememberIn(Path folder) {
        memory = new KnownAllocations(folder);
        return this;
    }

    /** Has what is opened from now on read the newest version that it finds, with a notice, where it cannot be sure of the latest. */
    public Shardproof allowStale() {
        allowsStale = true;
        return this;
    }

    /** Has what is opened from now on leave that folder out of any tree that it stores, as for one with a wallet. */
    public Shardproof neverStore(Path folder) {
        own.add(folder);
        return this;
    }

    /** Holds what is opened from now on to that rate, all together. It counts shards as they travel, parity included. */
    public Shardproof limitRate(long bytesPerSecond) {
        pace = new Pace(bytesPerSecond);
        return this;
    }

    /** Has what is opened from now on tell of what happens besides a call's own work, such as a conversion, in sentences for people. */
    public Shardproof onNotice(Consumer<String> listener) {
        notices = listener;
        return this;
    }

    /**
     * Makes room for {@code bytes} of files on blobbers that the ledger chooses. It locks the price of filling that for 30 days, and renews itself from the wallet. Files and their names are encrypted, with keys that follow from the wallet's. It is refused if it would not outlast the loss of one machine, except on the local network.
     */
    public Storage createAllocation(Layout layout, long bytes, AllocationOption... options) {
        List<AllocationOption> chosen = List.of(options);
        return create(Input.NewAllocation.of(layout, bytes, List.of(), true)
                .with(chosen.contains(AllocationOption.PRIMARY), !chosen.contains(AllocationOption.PLAIN))
                .allowingSameMachine(chosen.contains(AllocationOption.ALLOW_SAME_MACHINE)));
    }

    /** The wallet's allocations, oldest first, without those that have ended, are cancelled or were made for a Züs client. If the ledger fails, they are those that are remembered. */
    public List<Storage> allocations() {
        List<Allocation> owned;
        try {
            owned = clients.ledger().allocations(clients.wallet().id());
        } catch (ShardproofException e) {
            List<KnownAllocation> known = memory.ownedBy(clients.wallet().id());
            if (known.isEmpty()) {
                throw e;
            }
            return known.stream()
                    .filter(allocation -> known.stream()
                            .noneMatch(other -> allocation.earlier().contains(other.id())))
                    .map(allocation -> open(allocation.id(), null))
                    .toList();
        }
        owned.forEach(memory::remember);
        List<Allocation> inUse = Allocation.oldestFirst(owned).stream()
                .filter(allocation -> allocation.isRecorded() && allocation.isInUse())
                .toList();
        return inUse.stream()
                .collect(Collectors.groupingBy(Allocation::firstId, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .flatMap(related -> related.size() == 1
                        ? related.stream()
                        // An earlier one that was resumed, or that a restored ledger has brought back, lacks what was
                        // written since.
                        : Successors.newestFirst(related).stream()
                                .filter(one -> access(one.id(), null).standsForItself(one)))
                .map(allocation -> open(allocation.id().hex()))
                .toList();
    }

    public Credits credits() {
        return new Credits(clients);
    }

    public Storage open(String allocationId) {
        return open(new AllocationId(allocationId), null);
    }

    /** What another wallet has shared with this one, to read. Its root is the shared file or directory. */
    public Storage openShared(String ticket) {
        List<String> parts = ticket.strip().startsWith("{")
                ? List.of(ticket)
                : List.of(ticket.replaceAll("\\s", "").split("\\.", 2));
        AuthTicket parsed = AuthTicket.parse(parts.get(0));
        ShardproofException.require(
                Hashes.isHash(parsed.allocationId().hex()),
                ErrorCode.INVALID_AUTHTICKET,
                "this is not a ticket, since it names no allocation");
        AllocationAccess.Ticket held = new AllocationAccess.Ticket(parsed, parts.size() > 1 ? parts.get(1) : "");
        return open(parsed.allocationId(), held);
    }

    @Override
    public void close() {
        clients.parallel().close();
    }

    private Storage open(AllocationId id, AllocationAccess.@Nullable Ticket ticket) {
        return new Storage(access(id, ticket), null, Exclusions.NONE);
    }

    private AllocationAccess access(AllocationId id, AllocationAccess.@Nullable Ticket ticket) {
        Surroundings surroundings = new Surroundings(cache, List.copyOf(own), notices, memory, allowsStale);
        return new AllocationAccess(id, clients.at(pace), ticket, surroundings);
    }

    private Storage create(Input request) {
        Allocation created = Json.parse(clients.ledger().execute(request), Allocation.class);
        memory.remember(created);
        return open(created.id().hex());
    }
}
