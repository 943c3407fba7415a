package org.shardproof.cli.context;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.home.Contact;
import org.shardproof.cli.home.DefaultAllocation;
import org.shardproof.cli.home.HomeKind;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.local.LocalNetwork;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.http.AddressCheckingTransport;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.HostClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeAdmin;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.evidence.Fallback;
import org.shardproof.client.objects.evidence.KnownAllocation;
import org.shardproof.client.objects.evidence.KnownAllocations;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.reply.Replies;

/** One command's connection to the home's network. The owner's key is read only by those that need it. */
public final class NetworkClient implements AutoCloseable {

    private static final Duration POLL = Duration.ofMillis(200);
    private static final Duration TIMEOUT = Duration.ofMinutes(2);

    private final LocalNetwork network;
    private final Path wallet;
    private final Destination destination;
    private final KnownAllocations memory;
    private final Transport transport;
    private final Parallel parallel = new Parallel();
    private final boolean walletChosen;
    private final @Nullable String allocation;
    private final WalletChooser chooser;
    private final NodeClients anonymous;
    private final LedgerClient ledger;
    private final Consumer<String> warnings;
    private final Set<Replies.Warning> warned = new HashSet<>();
    private @Nullable Shardproof owner;
    private @Nullable Wallet ownerWallet;

    NetworkClient(
            LocalNetwork network,
            Destination destination,
            @Nullable Path wallet,
            @Nullable String allocation,
            WalletChooser chooser,
            Consumer<String> warnings) {
        this.warnings = warnings;
        this.chooser = chooser;
        this.wallet = requireNonNullElse(wallet, network.home().ownerWallet());
        this.walletChosen = wallet != null;
        this.allocation = allocation;
        this.network = network;
        this.destination = destination;
        this.memory = new KnownAllocations(network.home().knownAllocations());
        this.transport = destination.transport();
        this.anonymous = clients(Wallet.generate(new SecureRandom()));
        this.ledger = anonymous.ledger();
    }

    /** For the ledger's public reads. */
    public LedgerClient ledger() {
        return ledger;
    }

    /** What a token or a ticket says of this network. */
    public Contact contact() {
        return Contact.of(network.home(), destination.ledger());
    }

    public NodeClients ownerClients() {
        return clients(ownerWallet());
    }

    public NodeClients anonymous() {
        return anonymous;
    }

    public String ownerId() {
        return ownerWallet().id();
    }

    /** Empty if there is no wallet, which some commands do not need. */
    public Optional<String> ownerIdIfAny() {
        return walletChosen || Files.exists(wallet) ? Optional.of(ownerId()) : Optional.empty();
    }

    public NodeClients operatorClients() {
        return clients(operatorWallet());
    }

    /** Signs as the home's operator, unless {@code --wallet} names another wallet. */
    public LedgerClient adminLedger() {
        return adminClients().ledger();
    }

    public NodeClients adminClients() {
        ShardproofException.require(
                walletChosen || hasOperator(),
                ErrorCode.INVALID_OPERATION,
                "this home is a client, and operates no node; run this on the node's own server, or name its operator's wallet with --wallet");
        return clients(walletChosen ? ownerWallet() : operatorWallet());
    }

    /** For what only the ledger's operator may do. Another server's operator may have the same key. */
    public NodeClients ledgerOperator() {
        ShardproofException.require(
                walletChosen || isLedgerOperator() || (hasOperator() && new NodeAdmin(adminClients()).isOperator()),
                ErrorCode.INVALID_OPERATION,
                "only the ledger's operator can do that; run it on the ledger's server, or name that operator's wallet with --wallet");
        return adminClients();
    }

    /** Signs as whoever is shown most of the log: the ledger's operator, or else the owner, or else nobody in particular. */
    public LedgerClient auditLedger() {
        if (isLedgerOperator()) {
            return operatorClients().ledger();
        }
        return ownerIdIfAny().isPresent() ? ownerClients().ledger() : ledger;
    }

    /** Whether this is the ledger's own home, and {@code --wallet} names no other role. */
    public boolean isLedgerOperator() {
        return !walletChosen
                && Files.exists(network.home().nodeWallet(NetworkSettings.LEDGER))
                && Files.exists(network.home().operatorWallet());
    }

    private boolean hasOperator() {
        return Files.exists(network.home().operatorWallet()) || kind().hasServer();
    }

    private HomeKind kind() {
        return HomeKind.of(network.home());
    }

    public boolean hasChosenAllocation() {
        return allocation != null;
    }

    /** The one that {@code --allocation} names, or else the wallet's default. Warns if it is expiring. */
    public Allocation allocation() {
        Replies.Allocations owned = ownerClients().ledger().allocationsWithWarnings(ownerId());
        owned.allocations().forEach(memory::remember);
        Allocation chosen = choose(owned.allocations());
        owned.warningsOf(chosen.id()).forEach(this::warn);
        return chosen;
    }

    /** For a command such as {@code extend}, which may remove the cause of a warning and so warns afterwards. */
    public Storage storageWithoutWarnings() {
        return owner().open(choose(ledger.allocations(ownerId())).id().hex());
    }

    /** The allocation may be another wallet's. */
    public Allocation warnIfExpiring(Allocation any) {
        ledger.allocationsWithWarnings(any.ownerId()).warningsOf(any.id()).forEach(this::warn);
        return any;
    }

    public void warn(Replies.Warning warning) {
        if (warned.add(warning)) {
            warnings.accept("Warning: allocation " + warning.allocation().shortForm() + " " + warning.message() + ".");
        }
    }

    private Allocation choose(List<Allocation> owned) {
        return allocation == null
                ? chooseDefault(owned)
                : AllocationNames.find(
                        current(AllocationNames.find(allocation, owned).id(), owned)
                                .hex(),
                        owned);
    }

    public Allocation chooseDefault(List<Allocation> owned) {
        return defaultAllocation().choose(owned, owner(), id -> current(id, owned));
    }

    /** As {@link #storageWithoutWarnings}, but an id that is given is taken as it is, though it may have been recoded. */
    public Storage storageAsNamed() {
        return allocation == null
                ? storageWithoutWarnings()
                : owner().open(AllocationNames.find(allocation, ledger.allocations(ownerId()))
                        .id()
                        .hex());
    }

    private AllocationId current(AllocationId id, List<Allocation> owned) {
        return owned.stream()
                        .anyMatch(one ->
                                !one.finalized() && one.lineage().earlier().contains(id))
                ? new AllocationId(owner().open(id.hex()).placement().currentId())
                : id;
    }

    public DefaultAllocation defaultAllocation() {
        return new DefaultAllocation(network.home(), ownerId());
    }

    /** As {@link #allocation}, but a whole id may be another wallet's. */
    public Allocation anyAllocation() {
        String id = requireNonNullElse(allocation, "").strip().toLowerCase(Locale.ROOT);
        return Hashes.isHash(id) ? warnIfExpiring(ledger.allocation(new AllocationId(id))) : allocation();
    }

    public Storage storage() {
        return owner().open(allocation().id().hex());
    }

    /** As {@link #storage}, but if the ledger fails or has lost the allocation, it is chosen among those that the home remembers. */
    public Storage storageToRead() {
        boolean remembers = remembered().isPresent();
        CompletableFuture<Allocation> asked = parallel.startOrRun(this::allocation);
        try {
            Allocation chosen =
                    remembers ? Parallel.await(asked, Fallback.PATIENCE, "the ledger") : Parallel.await(asked);
            return owner().open(chosen.id().hex());
        } catch (ShardproofException e) {
            // The ledger's own home cannot connect to anything else.
            boolean silent =
                    (e.code() == ErrorCode.UNAVAILABLE || e.code() == ErrorCode.TIMED_OUT) && !kind().hostsLedger();
            return owner().open(remembered()
                    .orElseThrow(() -> silent
                            ? new ShardproofException(
                                    e.code(),
                                    e.getMessage()
                                            + "; to read without it, run 'shardproof connect' with a blobber's address",
                                    e)
                            : e)
                    .hex());
        }
    }

    private Optional<AllocationId> remembered() {
        String start = allocation == null
                ? defaultAllocation().read().map(AllocationId::hex).orElse("")
                : allocation.strip().toLowerCase(Locale.ROOT);
        List<AllocationId> matches = memory.ownedBy(ownerId()).stream()
                .map(KnownAllocation::id)
                .filter(id -> id.hex().startsWith(start))
                .toList();
        return matches.stream()
                .findFirst()
                .filter(any -> allocation == null || (matches.size() == 1 && !start.isEmpty()));
    }

    public ProviderInfo provider(String nameOrId) {
        String wanted = nameOrId.strip();
        return ledger.providers().stream()
                .filter(node ->
                        node.id().equals(new NodeId(wanted)) || node.name().equals(wanted))
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND,
                        ledger.nodes().stream().anyMatch(node -> node.name().equals(wanted))
                                ? wanted + " held slots under a former ledger, and has not joined this one"
                                : "there is no blobber or validator named '" + nameOrId
                                        + "'; 'shardproof status' lists them"));
    }

    public Storage shared(String ticket) {
        return destination.advising(() -> openShared(ticket));
    }

    private Storage openShared(String ticket) {
        Storage storage = owner().openShared(ticket);
        Allocation any = ShardproofException.ifFound(() -> ledger.allocation(new AllocationId(storage.id())))
                .filter(Allocation::isInUse)
                .orElseGet(() ->
                        ledger.allocation(new AllocationId(storage.placement().currentId())));
        // What the ledger advises is for the owner.
        ledger.allocationsWithWarnings(any.ownerId()).warnings().stream()
                .filter(warning -> warning.allocation().equals(any.id()))
                .forEach(warning ->
                        warnings.accept("Warning: allocation " + any.id().shortForm()
                                + ", which holds these files, needs its owner's attention; copy what you need."));
        return storage;
    }

    public LocalNodes hostedNodes() {
        return new LocalNodes(this);
    }

    /** For the operator's requests to this home's server. */
    public HostClient host() {
        return new HostClient(network.requireRunning().url().toString(), caller(operatorWallet()));
    }

    public void await(String what, BooleanSupplier done) {
        await(what, TIMEOUT, () -> Optional.of(true).filter(ignored -> done.getAsBoolean()));
    }

    public <T> T await(String what, Duration timeout, Supplier<Optional<T>> result) {
        long deadline = System.nanoTime() + timeout.toNanos();
        for (Optional<T> found = result.get(); ; found = result.get()) {
            if (found.isPresent()) {
                return found.get();
            } else if (System.nanoTime() - deadline > 0) {
                throw new ShardproofException(
                        ErrorCode.TIMED_OUT,
                        "gave up after " + timeout.toSeconds() + " s of waiting for " + what
                                + (kind().hasServer()
                                        ? "; see " + network.home().serverLog()
                                        : ""));
            }
            Parallel.pause(POLL);
        }
    }

    @Override
    public void close() {
        parallel.close();
        if (owner != null) {
            owner.close();
        }
    }

    public Shardproof owner() {
        if (owner == null) {
            Visit visit = destination.visit();
            boolean asNobody = visit != null && visit.isForAnyone() && !walletChosen;
            owner = destination
                    .connect(asNobody ? anonymous.wallet() : ownerWallet())
                    .onNotice(warnings);
        }
        return owner;
    }

    private Wallet operatorWallet() {
        return WalletFile.read(network.home().operatorWallet());
    }

    private Wallet ownerWallet() {
        if (ownerWallet == null) {
            List<Wallet> candidates = WalletChooser.candidates(network.home(), wallet);
            try {
                ownerWallet = chooser.choose(candidates, WalletChooser.of(ledger));
            } catch (ShardproofException e) {
                ownerWallet = chooser.findAmongOwners(
                                candidates, id -> !memory.ownedBy(id).isEmpty())
                        .orElseThrow(() -> e);
            }
        }
        return ownerWallet;
    }

    private NodeClients clients(Wallet sender) {
        LedgerLocation location = destination.ledger();
        Transport policed = new AddressCheckingTransport(transport, location.urls(), true);
        return NodeClients.of(
                new NodeEndpoint.Caller(sender, policed, Clock.systemUTC()),
                parallel,
                location.urls(),
                location.publicKey());
    }

    private NodeEndpoint.Caller caller(Wallet sender) {
        return new NodeEndpoint.Caller(sender, transport, Clock.systemUTC());
    }
}
