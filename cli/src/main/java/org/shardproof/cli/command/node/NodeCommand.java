package org.shardproof.cli.command.node;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.command.allocation.AllocationReport;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.PageOptions;
import org.shardproof.cli.option.PeriodOptions;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeAdmin;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Coins;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.node.WaitingNodes;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "node",
        description = "Show, configure, admit, drain, stop and start nodes.",
        footer = {
            "",
            "'set', 'drain', 'waiting', 'admit' and 'expel' act as the home's operator, unless --wallet names another wallet."
        })
public final class NodeCommand {
    private static final String NODE = "A node's name, such as blobber-3, or its id.";

    record Report(String name, boolean running) {}

    record Drain(String name, boolean draining, int slots, List<String> blobbers, List<AllocationId> atRisk) {}

    record Admission(String id, boolean admitted) {}

    enum Kind {
        BLOBBER,
        VALIDATOR
    }

    @ParentCommand
    private CommandContext context;

    @Command(name = "stop", description = "Stop a local node until 'node start', or until the server restarts.")
    void stop(@Parameters(paramLabel = "NAME", description = "Such as blobber-3.") String name, @Mixin Output output) {
        setRunning(name, false, output);
    }

    @Command(name = "start", description = "Start a stopped node.")
    void start(@Parameters(paramLabel = "NAME", description = "Such as blobber-3.") String name, @Mixin Output output) {
        setRunning(name, true, output);
    }

    @Command(name = "show", description = "Show a node's settings, stake, earnings and challenges.")
    void show(@Parameters(paramLabel = "NODE", description = NODE) String name, @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            print(client.provider(name), output);
        }
    }

    @Command(
            name = "set",
            description = "Change a node's settings. Only its delegate wallet can.",
            footer = {"", "An allocation keeps its prices until the offer that it took ends."})
    void set(
            @Parameters(paramLabel = "NODE", description = NODE) String name,
            @Mixin NodeSettingsOptions options,
            @Mixin Output output) {
        NodeSettings change = options.change();
        try (NetworkClient client = context.connect()) {
            ProviderInfo node = client.provider(name);
            client.adminLedger()
                    .execute(
                            node.role() == Role.BLOBBER
                                    ? new Input.UpdateBlobberSettings(node.id(), change)
                                    : new Input.UpdateValidatorSettings(node.id(), change));
            print(client.provider(node.id().hex()), output);
        }
    }

    @Command(name = "waiting", description = "List the nodes that ask to join, and have not been admitted.")
    void waiting(@Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            WaitingNodes waiting = new NodeAdmin(client.ledgerOperator()).waiting();
            List<String> lines = new ArrayList<>();
            waiting.nodes()
                    .forEach(node -> lines.add("%-24s %-9s %s  %s"
                            .formatted(node.name(), node.role().wire(), node.id(), node.url())));
            if (waiting.incomplete()) {
                lines.add("More nodes ask than the ledger lists.");
            }
            output.result(waiting, lines.isEmpty() ? List.of("No node is waiting.") : lines);
        }
    }

    @Command(name = "admit", description = "Let a node register, or let it back.")
    void admit(
            @Parameters(paramLabel = "NODE", description = "Its name, as 'node waiting' lists it, or its id.")
                    String name,
            @Option(
                            names = "--role",
                            paramLabel = "ROLE",
                            description = "blobber or validator (default: the one that it asks for).")
                    @Nullable
                    Kind kind,
            @Option(
                            names = "--stake",
                            description =
                                    "Wait for it to register, and stake it with new credits, so that it gets work.")
                    boolean stake,
            @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            NodeClients operator = client.ledgerOperator();
            NodeAdmin admin = new NodeAdmin(operator);
            Input.AdmitNode admission = NodeNames.toAdmit(
                    name, kind == null ? null : Role.valueOf(kind.name()), client.ledger()::providers, admin::waiting);
            operator.ledger().execute(admission);
            if (stake) {
                admin.stakeOnceRegistered(admission.id(), Duration.ofMinutes(2));
            }
            output.result(
                    new Admission(admission.id().hex(), true),
                    List.of(admission.id() + " is admitted as a "
                            + requireNonNull(admission.role()).wire() + (stake ? ", and staked." : ".")));
        }
    }

    @Command(
            name = "expel",
            description = "Give a node no more slots to hold, or proofs to judge. It keeps the slots that it has.")
    void expel(@Parameters(paramLabel = "NODE", description = NODE) String name, @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            String id = Hashes.isHash(name) ? name : client.provider(name).id().hex();
            client.ledgerOperator().ledger().execute(new Input.AdmitNode(new NodeId(id), null));
            output.result(
                    new Admission(id, false), List.of(id + " is expelled; 'shardproof node admit' lets it back."));
        }
    }

    @Command(
            name = "history",
            description = "Show a node's record: absences, accusations and their outcomes, newest first.")
    void history(
            @Parameters(paramLabel = "NODE", description = NODE) String name,
            @Mixin PeriodOptions period,
            @Mixin PageOptions page,
            @Mixin Output output) {
        PeriodOptions.Range range = period.range();
        int limit = page.limitOr(Integer.MAX_VALUE);
        int offset = page.offset();
        try (NetworkClient client = context.connect()) {
            List<NodeEvent> found = client.ledger().events(client.provider(name).id()).stream()
                    .filter(event -> range.contains(event.time()))
                    .skip(offset)
                    .toList();
            List<NodeEvent> events = page.cut(found, limit, NodeEvent::time, output);
            output.result(events, events.stream().map(NodeCommand::line).toList());
        }
    }

    private static String line(NodeEvent event) {
        NodeEvent.Sampled sample = event.sample();
        return "%s  round %-8d %-17s %s"
                        .formatted(
                                Formats.utc(event.time()),
                                event.round(),
                                event.kind().wire(),
                                event.detail())
                + (sample == null ? "" : "; a block of slot " + sample.slot())
                + (event.allocation().isEmpty() ? "" : "; allocation %.12s".formatted(event.allocation()))
                + (event.slashed() == 0 ? "" : "; " + Coins.credits(event.slashed()) + " slashed");
    }

    @Command(
            name = "drain",
            description = "Move a blobber's slots to others, without penalty. It gets no new ones until --undo.",
            footer = {
                "",
                "The ledger's operator can drain any blobber, and nobody else can undo that.",
                "It warns of each allocation that it leaves unable to outlast the loss of a machine."
            })
    void drain(
            @Parameters(
                            paramLabel = "NODE",
                            description = "A blobber's name or id, or a machine's name for all of its blobbers.")
                    String name,
            @Option(
                            names = "--wait",
                            description = "Wait until its slots have moved, and their new holders have proved them.")
                    boolean untilEmpty,
            @Option(names = "--undo", description = "Stop draining it.") boolean undo,
            @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            NodeAdmin admin = new NodeAdmin(client.adminClients());
            List<NodeInfo> nodes = NodeNames.toDrain(name, client.ledger().nodes());
            Map<NodeInfo, List<AllocationId>> held = new LinkedHashMap<>();
            nodes.forEach(node -> held.put(node, client.ledger().allocationsHeldBy(node.id())));
            List<AllocationId> moving =
                    held.values().stream().flatMap(List::stream).distinct().toList();
            List<DrainRisk> risks = undo ? List.of() : foresee(client.ledger(), nodes, moving);
            risks.forEach(risk -> output.progress(risk.warning("will have")));
            if (!risks.isEmpty()) {
                output.progress("Add blobbers on other machines, or stop the drain with: "
                        + context.commandLine("node", "drain", name.strip(), "--undo"));
            }
            admin.run(nodes.stream()
                    .map(node -> Transaction.Draft.call(new Input.DrainNode(node.id(), !undo), 0))
                    .toList());
            if (untilEmpty && !undo) {
                held.forEach((node, ids) -> ids.forEach(id -> awaitMoved(client, node, id)));
                risks = moving.stream()
                        .flatMap(id -> DrainRisk.of(client.ledger().allocation(id)).stream())
                        .toList();
                risks.forEach(risk -> output.progress(risk.warning("now has")));
            }
            reportDrain(client, name, nodes, undo, risks, output);
        }
    }

    private static List<DrainRisk> foresee(LedgerClient ledger, List<NodeInfo> drained, List<AllocationId> moving) {
        List<NodeInfo> all = ledger.nodes();
        Set<NodeId> leaving = all.stream()
                .filter(node -> node.draining()
                        || drained.stream().anyMatch(one -> one.id().equals(node.id())))
                .map(NodeInfo::id)
                .collect(Collectors.toSet());
        Set<NodeId> online =
                all.stream().filter(NodeInfo::online).map(NodeInfo::id).collect(Collectors.toSet());
        List<ProviderInfo> takers = ledger.providers().stream()
                .filter(node -> node.role() == Role.BLOBBER
                        && node.admitted()
                        && !node.notAvailable()
                        && online.contains(node.id()))
                .toList();
        return moving.stream()
                .flatMap(id -> DrainRisk.after(ledger.allocation(id), leaving, takers).stream())
                .toList();
    }

    private static void reportDrain(
            NetworkClient client,
            String name,
            List<NodeInfo> nodes,
            boolean undone,
            List<DrainRisk> risks,
            Output output) {
        // The ledger's operator and a node's own each end only their own drain.
        Set<NodeId> draining = client.ledger().nodes().stream()
                .filter(node -> !undone || node.draining())
                .map(NodeInfo::id)
                .collect(Collectors.toSet());
        List<String> lines = new ArrayList<>();
        int slots = 0;
        for (NodeInfo node : nodes) {
            int left = client.ledger().allocationsHeldBy(node.id()).size();
            String begun = left == 0 ? " has been drained" : " is being drained";
            String state = undone ? " is still being drained by its own operator" : begun;
            lines.add(node.name() + (draining.contains(node.id()) ? state : " takes slots again") + ", and holds "
                    + Formats.count(left, "slot") + ".");
            slots += left;
        }
        output.result(
                new Drain(
                        nodes.size() == 1 ? nodes.get(0).name() : name.strip(),
                        nodes.stream().anyMatch(node -> draining.contains(node.id())),
                        slots,
                        nodes.stream().map(NodeInfo::name).toList(),
                        risks.stream().map(DrainRisk::allocation).toList()),
                lines);
    }

    @Command(
            name = "replace-disk",
            description = "Declare a blobber's disk gone for good, and take the empty data directory as its new one.")
    void replaceDisk(
            @Parameters(paramLabel = "NAME", description = "Such as blobber-3.") String name, @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            HostInfo.Node node = client.hostedNodes().named(name);
            client.host().replaceDisk(node);
            client.await(
                    "the ledger to hear of it",
                    () -> client.ledger().nodes().stream()
                            .anyMatch(known -> known.id().equals(node.id()) && known.online()));
            output.result(
                    new Report(name, true),
                    List.of(
                            name
                                    + " has a new disk, and what it held is being rebuilt; 'shardproof repair --wait' waits for that."));
        }
    }

    /** The network cannot move a Züs client's slot, so that is left. */
    private static void awaitMoved(NetworkClient client, NodeInfo node, AllocationId allocationId) {
        client.await(node.name() + "'s slots to move", Duration.ofDays(30), () -> {
            Allocation allocation = client.ledger().allocation(allocationId);
            Optional<Allocation.Slot> slot =
                    allocation.slotOf(node.id()).filter(held -> allocation.isRecorded() && !allocation.finalized());
            ShardproofException.require(
                    slot.filter(held -> held.repair() == null).isEmpty(),
                    ErrorCode.TOO_FEW_BLOBBERS,
                    "no blobber can take " + node.name() + "'s slot of allocation " + allocationId.shortForm()
                            + "; it will move when one can");
            return Optional.of(true)
                    .filter(moved -> slot.isEmpty()
                            && allocation.blobberDetails().stream()
                                    .noneMatch(other -> other.state() == SlotState.VERIFYING));
        });
    }

    private void setRunning(String name, boolean running, Output output) {
        try (NetworkClient client = context.connect()) {
            client.hostedNodes().setRunning(name, running);
        }
        output.result(new Report(name, running), List.of(name + (running ? " is running." : " is stopped.")));
    }

    private static void print(ProviderInfo node, Output output) {
        ProviderInfo.StakePool pool = node.stakePoolSettings();
        List<String> lines = new ArrayList<>(List.of(
                "Node:            " + node.name() + ", a " + node.role().wire() + (node.admitted() ? "" : ", expelled")
                        + (node.notAvailable() ? ", not available" : ""),
                "Id:              " + node.id(),
                "URL:             " + node.url(),
                "Failure domain:  " + node.failureDomain(),
                "Delegate wallet: " + pool.delegateWallet(),
                "Stake:           " + Coins.credits(node.totalStake()) + " from "
                        + Formats.count(node.delegates().size(), "delegate"),
                "Takes:           " + Coins.text(pool.minStake()) + " to " + Coins.credits(pool.maxStake())
                        + " each, from up to " + Formats.count(pool.numDelegates(), "delegate"),
                "Service charge:  "
                        + BigDecimal.valueOf(pool.serviceCharge())
                                .stripTrailingZeros()
                                .toPlainString(),
                "Earned:          " + Coins.credits(node.earned())));
        if (node.role() == Role.BLOBBER) {
            lines.addAll(List.of(
                    "Slashed:         " + Coins.credits(node.slashed()),
                    "Capacity:        " + Formats.bytes(node.capacity()) + "; " + Formats.bytes(node.allocated())
                            + " allocated, " + Formats.bytes(node.savedData()) + " stored",
                    "Offers:          " + Coins.credits(node.totalOffers()),
                    "Write price:     " + Coins.credits(node.terms().writePrice()) + " for a GiB and 30 days",
                    "Read price:      " + Coins.credits(node.terms().readPrice()) + " for a GiB",
                    "Prices hold for: " + Formats.period(node.terms().maxOfferSeconds()),
                    "Challenges:      "
                            + AllocationReport.Counts.of(node.stats()).text()));
        }
        output.result(node, lines);
    }
}
