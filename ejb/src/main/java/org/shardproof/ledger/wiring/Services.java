package org.shardproof.ledger.wiring;

import org.shardproof.ledger.access.RecordAccess;
import org.shardproof.ledger.access.ShareService;
import org.shardproof.ledger.adoption.AdoptionService;
import org.shardproof.ledger.allocation.AllocationCreator;
import org.shardproof.ledger.allocation.AllocationViews;
import org.shardproof.ledger.allocation.CommitService;
import org.shardproof.ledger.allocation.EvidenceSigner;
import org.shardproof.ledger.allocation.RestoreService;
import org.shardproof.ledger.allocation.ShardObligations;
import org.shardproof.ledger.allocation.SlotResumption;
import org.shardproof.ledger.availability.AvailabilityDraw;
import org.shardproof.ledger.availability.AvailabilityService;
import org.shardproof.ledger.backup.BackupService;
import org.shardproof.ledger.chain.ChainService;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.challenge.ChallengeDraw;
import org.shardproof.ledger.challenge.ChallengeService;
import org.shardproof.ledger.challenge.Deadlines;
import org.shardproof.ledger.challenge.NamedFiles;
import org.shardproof.ledger.health.Alerts;
import org.shardproof.ledger.health.AuditHistory;
import org.shardproof.ledger.health.HealthReport;
import org.shardproof.ledger.invitation.InvitationService;
import org.shardproof.ledger.lifecycle.AllocationLifecycle;
import org.shardproof.ledger.log.CheckpointService;
import org.shardproof.ledger.registry.NodeLifecycle;
import org.shardproof.ledger.registry.RegistrationService;
import org.shardproof.ledger.registry.ValidatorPool;
import org.shardproof.ledger.repair.ProgressTracker;
import org.shardproof.ledger.repair.Rebalancer;
import org.shardproof.ledger.repair.RepairAssigner;
import org.shardproof.ledger.repair.RepairPlanner;
import org.shardproof.ledger.repair.RepairService;
import org.shardproof.ledger.repair.Replacements;
import org.shardproof.ledger.repair.StallDetector;
import org.shardproof.ledger.sampling.SampleDraw;
import org.shardproof.ledger.sampling.SampleFreshness;
import org.shardproof.ledger.sampling.SamplingService;
import org.shardproof.ledger.survey.SurveyService;
import org.shardproof.ledger.trail.AuditTrail;
import org.shardproof.ledger.trail.Statements;
import org.shardproof.node.NodeContext;

/** Makes the ledger's services for one database transaction. Those that take a {@link Round} act in the round that is being made. */
public final class Services {

    private final NodeContext context;
    private final Repositories repositories;

    public Services(NodeContext context, Repositories repositories) {
        this.context = context;
        this.repositories = repositories;
    }

    public Repositories repositories() {
        return repositories;
    }

    /** The number of the last round. */
    public long height() {
        return repositories.chain().height();
    }

    public ChainService chain() {
        return new ChainService(repositories.chain(), repositories.books());
    }

    public CheckpointService checkpoints() {
        return new CheckpointService(repositories.checkpoints(), repositories.chain(), repositories.books());
    }

    public RegistrationService registration() {
        return new RegistrationService(repositories.nodes());
    }

    public NodeLifecycle nodeLifecycle(Round round) {
        return new NodeLifecycle(repositories.nodes(), repositories.events(), repositories.books(), round);
    }

    public AllocationViews allocationViews() {
        return new AllocationViews(
                repositories.allocations(),
                repositories.slots(),
                repositories.restores(),
                repositories.nodes(),
                repositories.books());
    }

    public AllocationCreator allocationCreator() {
        return new AllocationCreator(
                repositories.allocations(),
                repositories.slots(),
                repositories.restores(),
                repositories.nodes(),
                repositories.books(),
                allocationViews());
    }

    public AllocationLifecycle allocationLifecycle(Round round) {
        return new AllocationLifecycle(
                repositories.allocations(),
                repositories.slots(),
                repositories.restores(),
                repositories.challenges(),
                repositories.repairs(),
                repositories.shares(),
                repositories.books(),
                round);
    }

    public CommitService commits() {
        return new CommitService(
                repositories.allocations(),
                repositories.slots(),
                repositories.restores(),
                repositories.shares(),
                repositories.books());
    }

    public RestoreService restoration() {
        return new RestoreService(
                repositories.allocations(),
                repositories.slots(),
                repositories.restores(),
                repositories.books(),
                allocationCreator(),
                commits(),
                new EvidenceSigner(context, allocationViews(), height()));
    }

    public AdoptionService adoption() {
        return new AdoptionService(
                context,
                repositories.adoptions(),
                repositories.allocations(),
                repositories.nodes(),
                repositories.books(),
                allocationCreator(),
                registration());
    }

    public SlotResumption resumption() {
        return new SlotResumption(repositories.allocations(), repositories.slots(), repositories.books());
    }

    public ShareService shares() {
        return new ShareService(repositories.shares(), repositories.allocations());
    }

    public RecordAccess recordAccess() {
        return new RecordAccess(
                context.id(),
                repositories.allocations(),
                repositories.repairs(),
                shares(),
                id -> allocationViews().of(repositories.allocations().require(id), height()),
                context.clock().instant().getEpochSecond());
    }

    public ChallengeDraw challengeDraw(Round round) {
        return new ChallengeDraw(
                repositories.challenges(),
                repositories.allocations(),
                repositories.slots(),
                repositories.restores(),
                repositories.nodes(),
                validators(),
                repositories.books(),
                deadlines(round),
                round);
    }

    public NamedFiles namedFiles() {
        return new NamedFiles(repositories.challenges(), repositories.allocations(), repositories.slots());
    }

    public ChallengeService challenges(Round round) {
        return new ChallengeService(
                repositories.challenges(),
                repositories.slots(),
                repositories.restores(),
                repositories.nodes(),
                repositories.events(),
                trail(),
                repositories.books(),
                deadlines(round),
                round);
    }

    public AvailabilityDraw availabilityDraw(Round round) {
        return new AvailabilityDraw(
                repositories.availability(),
                repositories.challenges(),
                repositories.allocations(),
                repositories.slots(),
                obligations(),
                repositories.nodes(),
                repositories.books(),
                round);
    }

    public AvailabilityService availability() {
        return new AvailabilityService(
                repositories.availability(),
                repositories.slots(),
                obligations(),
                repositories.nodes(),
                repositories.events(),
                trail(),
                repositories.chain(),
                repositories.books(),
                context.wallet());
    }

    public SamplingService sampling() {
        return new SamplingService(
                repositories.samples(),
                sampleDraw(),
                repositories.allocations(),
                repositories.slots(),
                allocationViews(),
                repositories.nodes(),
                repositories.events(),
                trail(),
                validators(),
                new SampleFreshness(context.settings(), repositories.chain().latestTime()),
                height());
    }

    public BackupService backups() {
        return new BackupService(
                repositories.backups(),
                repositories.nodes(),
                repositories.chain(),
                repositories.checkpoints(),
                context);
    }

    public InvitationService invitations() {
        return new InvitationService(
                context, repositories.invitations(), repositories.nodes(), repositories.books(), chain());
    }

    public SurveyService surveys() {
        return new SurveyService(
                repositories.surveys(),
                repositories.allocations(),
                repositories.slots(),
                repositories.nodes(),
                context.settings(),
                height());
    }

    public RepairService repairs() {
        return new RepairService(
                repositories.repairs(),
                repositories.allocations(),
                repositories.slots(),
                repositories.restores(),
                repositories.challenges(),
                repositories.nodes(),
                repositories.events(),
                repositories.books(),
                allocationViews(),
                obligations());
    }

    public RepairPlanner repairPlanner(Round round) {
        return new RepairPlanner(
                repositories.repairs(),
                repositories.allocations(),
                repositories.slots(),
                repositories.restores(),
                repositories.nodes(),
                repairAssigner(round),
                rebalancer(round),
                round);
    }

    public Replacements replacements(Round round) {
        return new Replacements(
                repositories.allocations(),
                repositories.slots(),
                repositories.nodes(),
                repositories.repairs(),
                repairAssigner(round),
                round);
    }

    public StallDetector stalls() {
        return new StallDetector(
                repositories.repairs(),
                repositories.allocations(),
                repositories.restores(),
                context.settings(),
                height());
    }

    public ProgressTracker progress() {
        return new ProgressTracker(
                repositories.repairs(),
                repositories.allocations(),
                repositories.nodes(),
                stalls(),
                context.settings(),
                height());
    }

    public HealthReport health() {
        return new HealthReport(
                repositories.allocations(),
                repositories.slots(),
                repositories.nodes(),
                repositories.challenges(),
                repositories.books().view(),
                surveys(),
                alerts(),
                freshnessNow(),
                height());
    }

    public AuditHistory auditHistory() {
        return new AuditHistory(repositories.auditResults(), repositories.chain());
    }

    public AuditTrail trail() {
        return new AuditTrail(
                repositories.trail(),
                repositories.allocations(),
                repositories.slots(),
                repositories.nodes(),
                repositories.chain(),
                context.clock());
    }

    public Statements statements() {
        return new Statements(repositories.trail(), repositories.allocations(), context);
    }

    private ValidatorPool validators() {
        return new ValidatorPool(repositories.nodes(), repositories.books());
    }

    private ShardObligations obligations() {
        return new ShardObligations(repositories.allocations(), repositories.slots(), repositories.restores());
    }

    private Deadlines deadlines(Round round) {
        return new Deadlines(repositories.challenges(), repositories.allocations(), repositories.slots(), round);
    }

    private SampleDraw sampleDraw() {
        return new SampleDraw(repositories.allocations(), repositories.slots(), obligations());
    }

    private RepairAssigner repairAssigner(Round round) {
        return new RepairAssigner(
                repositories.repairs(),
                repositories.allocations(),
                repositories.slots(),
                repositories.nodes(),
                repositories.books(),
                allocationViews(),
                rebalancer(round),
                round);
    }

    private Rebalancer rebalancer(Round round) {
        return new Rebalancer(
                repositories.repairs(),
                repositories.allocations(),
                repositories.slots(),
                repositories.restores(),
                repositories.nodes(),
                validators(),
                round);
    }

    private Alerts alerts() {
        return new Alerts(
                repositories.allocations(),
                restoration(),
                adoption(),
                repositories.nodes(),
                validators(),
                repositories.chain(),
                repositories.books(),
                stalls(),
                backups(),
                freshnessNow(),
                height());
    }

    private SampleFreshness freshnessNow() {
        return new SampleFreshness(context.settings(), context.clock().instant().getEpochSecond());
    }
}
