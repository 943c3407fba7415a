package org.shardproof.ledger;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Books;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.ledger.trail.SignedStatement;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.access.RecordAccess;
import org.shardproof.ledger.access.Viewer;
import org.shardproof.ledger.adoption.RecordImporter;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.backup.BackupService;
import org.shardproof.ledger.chain.RoundMaker;
import org.shardproof.ledger.contract.Governance;
import org.shardproof.ledger.contract.SettingsPublisher;
import org.shardproof.ledger.contract.StorageContract;
import org.shardproof.ledger.contract.TransactionReceiver;
import org.shardproof.ledger.health.HealthReport;
import org.shardproof.ledger.invitation.InvitationService;
import org.shardproof.ledger.invitation.RenewalLimit;
import org.shardproof.ledger.query.BlobberReads;
import org.shardproof.ledger.query.ChainReads;
import org.shardproof.ledger.query.OverviewReads;
import org.shardproof.ledger.query.ShareGate;
import org.shardproof.ledger.repair.ProgressPoller;
import org.shardproof.ledger.sampling.Sampler;
import org.shardproof.ledger.survey.Surveyor;
import org.shardproof.ledger.wiring.Repositories;
import org.shardproof.ledger.wiring.Services;
import org.shardproof.node.Node;
import org.shardproof.node.NodeContext;
import org.shardproof.node.auth.Credentials;
import org.shardproof.node.auth.RequestAuthenticator;
import org.shardproof.node.database.Database;
import org.shardproof.node.database.TransactionScope;
import org.shardproof.node.worker.BestEffort;

/** The ledger node: what its routes and its timer call. */
public final class Ledger implements Node {

    private final NodeContext context;
    private final Governance governance;
    private final Database database;
    private final TransactionScope<Services> scope;
    private final RoundMaker rounds;
    private final TransactionReceiver receiver;
    private final Sampler sampler;
    private final long started;
    private final ShareGate shareGate;
    private final RequestAuthenticator authenticator;
    private final RenewalLimit renewals = new RenewalLimit();

    public Ledger(NodeContext context, Governance governance) {
        this(context, governance, Database.open(context.directory(), Role.LEDGER));
    }

    public Ledger(NodeContext context, Governance governance, Database database) {
        this.governance = governance;
        this.context = context;
        this.started = context.clock().millis();
        this.database = database;
        this.scope = new TransactionScope<>(database, entities -> new Services(context, Repositories.of(entities)));
        try {
            checkStored();
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
        SettingsPublisher settings = new SettingsPublisher(governance);
        this.rounds = new RoundMaker(
                context,
                scope.map(services -> new RoundMaker.Parts(
                        services.repositories().chain(),
                        services.repositories().books(),
                        new StorageContract(services, settings))));
        this.receiver = new TransactionReceiver(context, governance, scope, rounds);
        this.sampler = new Sampler(context, scope.map(Services::sampling));
        this.shareGate = new ShareGate(context, scope, started);
        this.authenticator = new RequestAuthenticator(context.id(), context.clock());
    }

    public RoundHeader makeRound() {
        return rounds.next();
    }

    /** The transaction is on disk when this returns. */
    public Replies.Accepted accept(Transaction transaction) {
        return receiver.accept(transaction);
    }

    /** It holds from the next round on, and is on disk when this returns. Blobbers hand it back to a ledger that has lost it. */
    public void withdraw(Withdrawal withdrawal) {
        AllocationId id = withdrawal.allocationId();
        withdrawal.check(read(stored -> stored.allocations().requireOpen(id).owner()), id, now());
        scope.update(
                services -> services.repositories().allocations().require(id).withdraw(withdrawal));
    }

    public TransactionScope<BackupService> backups() {
        return scope.map(Services::backups);
    }

    public TransactionScope<InvitationService> invitations() {
        return scope.map(Services::invitations);
    }

    public RenewalLimit renewals() {
        return renewals;
    }

    /** Whether this server makes the rounds. */
    public boolean isLeading() {
        return rounds.isLeading();
    }

    public ChainReads chain() {
        return new ChainReads(
                context, scope, new Viewer(context.wallet(), governance.operatorId(), this::allocation, () -> ""));
    }

    /** Every reply to a request that needs no signature goes through this, if it can tell of a file or a share. */
    public Viewer viewer(Credentials request) {
        return new Viewer(
                context.wallet(),
                governance.operatorId(),
                this::allocation,
                () -> request.coversRequest() ? authenticator.authenticate(request) : "");
    }

    public OverviewReads overview() {
        return new OverviewReads(context, scope, receiver.waiting());
    }

    public Sampler sampler() {
        return sampler;
    }

    /** Asks blobbers what the slots' states do not say: how far their repairs are, and which files damaged slots still have. */
    void monitor() {
        BestEffort.forEach(
                List.<Runnable>of(
                        new ProgressPoller(context, scope.map(Services::progress))::step,
                        new Surveyor(context, scope.map(Services::surveys))::step),
                Runnable::run);
    }

    public Replies.Events events(NodeId nodeId) {
        return new Replies.Events(
                read(stored -> stored.events().of(stored.nodes().require(nodeId))));
    }

    /** The files that an allocation's alert is about. */
    public Replies.Paths unrebuilt(AllocationId allocationId) {
        return new Replies.Paths(scope.read(services ->
                services
                        .health()
                        .margins(services.repositories().allocations().require(allocationId))
                        .unrebuilt()
                        .stream()
                        .map(ObjectRecord::path)
                        .toList()));
    }

    public void admitToTrail(AllocationId allocationId, String walletId) {
        ShardproofException.require(
                walletId.equals(governance.operatorId())
                        || walletId.equals(read(stored -> stored.allocations()
                                .require(allocationId)
                                .owner()
                                .id())),
                ErrorCode.INVALID_OPERATION,
                "only the owner and the ledger's operator can read an allocation's audit trail");
    }

    /** The audit trail of the days of those Unix times. */
    public SignedStatement statement(AllocationId allocationId, long from, long to) {
        return scope.read(services -> services.statements().of(allocationId, from, to));
    }

    public Replies.Nodes nodes() {
        return scope.read(services -> {
            HealthReport report = services.health();
            return new Replies.Nodes(Stream.of(Role.BLOBBER, Role.VALIDATOR)
                    .flatMap(role -> report.nodes(role).stream())
                    .toList());
        });
    }

    public ProviderInfo provider(NodeId id) {
        return read(stored -> stored.nodes().provider(id, stored.books().view()))
                .orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "no such node"));
    }

    public Replies.Providers providers() {
        return new Replies.Providers(
                read(stored -> stored.nodes().providers(stored.books().view())));
    }

    public BlobberReads forBlobbers() {
        return new BlobberReads(scope.map(Services::repositories), started);
    }

    public Allocation allocation(AllocationId id) {
        return scope.read(services -> services.allocationViews()
                        .of(services.repositories().allocations().require(id), services.height()))
                .shownByLedgerOf(started);
    }

    public Replies.Allocations allocations(String ownerId) {
        return scope.read(services -> {
            AllocationRepository allocations = services.repositories().allocations();
            long round = services.height();
            return new Replies.Allocations(
                    allocations.ownedBy(ownerId).stream()
                            .map(allocation -> services.allocationViews().of(allocation, round))
                            .toList(),
                    services.health().warnings(allocations.openOwnedBy(ownerId)));
        });
    }

    public Replies.OpenChallenges openChallenges(NodeId blobberId, long afterRound, int limit) {
        return new Replies.OpenChallenges(
                blobberId, read(stored -> stored.challenges().open(blobberId, afterRound, limit)));
    }

    public Challenge challenge(NodeId blobberId, String id) {
        return scope.read(services -> services.namedFiles().challenge(blobberId, id));
    }

    /** Newest first. An empty filter matches all. */
    public Replies.Challenges challenges(NodeId blobberId, AllocationId allocationId, String id, Listing listing) {
        return new Replies.Challenges(read(stored -> stored.challenges()
                .latest(blobberId, allocationId, id, listing, stored.chain().roundsOf(listing))));
    }

    public Replies.OpenAvailability openAvailability(NodeId validatorId) {
        return new Replies.OpenAvailability(
                scope.read(services -> services.availability().openFor(validatorId)));
    }

    public Replies.Availability availability(String id) {
        return scope.read(services -> services.availability().get(id));
    }

    public Replies.Availabilities availabilities(Listing listing) {
        return new Replies.Availabilities(
                scope.read(services -> services.availability().latest(listing)));
    }

    public Replies.Repairs openRepairs(NodeId targetId) {
        return new Replies.Repairs(scope.read(services -> services.repairs().orderedFor(targetId, services.height())));
    }

    public Replies.Repairs repairs(AllocationId allocationId) {
        return new Replies.Repairs(read(stored -> stored.repairs().latestOf(allocationId)));
    }

    /** Runs a check that throws if the sender is refused. */
    public void admit(Consumer<RecordAccess> check) {
        scope.map(Services::recordAccess).read(access -> {
            check.accept(access);
            return true;
        });
    }

    /** Reads what a ticket opens. */
    public <T> T open(
            AllocationId allocationId, AuthTicket ticket, String holderId, Function<RecordAccess, T> reading) {
        shareGate.pass(allocationId, ticket, holderId);
        return scope.map(Services::recordAccess).read(reading);
    }

    /** Returns the id of the wallet that has signed the request. */
    public String authenticate(Credentials request) {
        return authenticator.authenticate(request);
    }

    /** What blobbers keep, so that they can hand it back after a restore. */
    public RecordedVersion.Page versions(AllocationId allocationId, long after, NodeId caller) {
        return scope.read(services -> services.restoration().versions(allocationId, after, caller));
    }

    public Share share(AllocationId allocationId, Hash ticketHash, boolean forAllObjects) {
        shareGate.pass(allocationId);
        return scope.read(services -> services.shares().find(allocationId, ticketHash, forAllObjects))
                .orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "there is no such share"));
    }

    /** For a blobber to keep. */
    public Replies.SharePage signedShares(AllocationId allocationId, Hash pathHash, String after, NodeId caller) {
        Supplier<List<Share>> page = () -> read(stored -> stored.shares().page(allocationId, pathHash, after));
        shareGate.prepareCopy(allocation(allocationId), caller, !page.get().isEmpty());
        return new Replies.SharePage(page.get().stream()
                .map(share -> share.signedBy(context.wallet()))
                .toList());
    }

    public Replies.Shares shares(AllocationId allocationId) {
        shareGate.pass(allocationId);
        return scope.read(services -> services.shares().inForce(allocationId, now()));
    }

    public Optional<ReadMarker> latestReadMarker(AllocationId allocationId, NodeId blobberId, String clientId) {
        return read(stored -> stored.readMarkers().latest(allocationId, blobberId, clientId));
    }

    public Replies.ObjectPage objects(AllocationId allocationId, Hash directoryHash, String after) {
        return read(stored -> stored.allocations().objects(allocationId).page(directoryHash, after));
    }

    public Replies.Placements placement(AllocationId allocationId, Hash lookupHash) {
        return new Replies.Placements(scope.read(services -> services.health().placement(allocationId, lookupHash)));
    }

    public Replies.Status status(String ownerId) {
        return scope.read(services -> services.health().status(ownerId));
    }

    @Override
    public Role role() {
        return Role.LEDGER;
    }

    @Override
    public NodeContext context() {
        return context;
    }

    @Override
    public List<Worker> workers() {
        return List.of(
                new Worker("rounds", context.settings().period(Setting.ROUND_MILLIS), rounds::tick),
                whileLeading("sampling", sampler::step),
                whileLeading("monitor", this::monitor),
                whileLeading(
                        "adoption",
                        () -> new RecordImporter(context, scope.map(Services::adoption))
                                .step(scope.read(Services::height))));
    }

    private Worker whileLeading(String name, Runnable step) {
        return new Worker(name, context.settings().period(Setting.SAMPLING_FREQUENCY_MILLIS), () -> {
            if (rounds.isLeading()) {
                step.run();
            }
        });
    }

    @Override
    public void close() {
        database.close();
    }

    private void checkStored() {
        ShardproofException.require(
                read(stored -> stored.chain().latest()).stream()
                        .allMatch(context.wallet().publicKey()::signed),
                ErrorCode.INVALID_PARAMETERS,
                "the ledger's database was made with another key; restore "
                        + context.directory().resolve("wallet.json"));
        // Its first round would otherwise set this version's rules over the newer ones.
        int format = read(stored -> stored.books().view().rules().format());
        ShardproofException.require(
                format <= Books.FORMAT,
                ErrorCode.UNSUPPORTED_FORMAT,
                "the ledger's books are in format " + format + "; this version reads format " + Books.FORMAT);
    }

    private <T> T read(Function<Repositories, T> query) {
        return scope.map(Services::repositories).read(query);
    }

    private long now() {
        return context.clock().instant().getEpochSecond();
    }
}
