package org.shardproof.cli.command.allocation;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.AllocationNames;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.History;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.allocation.Cancellation;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "allocation",
        description = "Create, show, resize, extend, protect, recode and end allocations.",
        footer = {"", "Commands act on the wallet's default allocation, unless --allocation names another."})
public final class AllocationCommand extends PlacementCommands {
    enum Switch {
        ON,
        OFF
    }

    record Kept(long keepSeconds) {}

    record Converted(boolean converted) {}

    static final class Request {
        @Option(
                names = "--size",
                required = true,
                paramLabel = "SIZE",
                converter = Converters.Size.class,
                description = "Room for files, such as 100GiB.")
        private long size;

        @Option(names = "--data", paramLabel = "D", description = "Data slots (default 4).")
        private int data = Layout.DEFAULT.data();

        @Option(names = "--parity", paramLabel = "P", description = "Parity slots (default 2).")
        private int parity = Layout.DEFAULT.parity();

        @Option(
                names = "--primary",
                description =
                        "Add a blobber that keeps whole files: each is sent once, to it, and it hands the pieces on.")
        private boolean primary;

        @Option(
                names = "--plain",
                description = "Do not encrypt its files. Blobbers can then read their parts of them.")
        private boolean plain;

        @Option(
                names = "--blobbers",
                split = ",",
                paramLabel = "NODE",
                description = "Take the first of these that qualify (default: the ledger chooses).")
        private List<String> blobbers = new ArrayList<>();

        @Option(
                names = "--allow-same-machine",
                description =
                        "Go ahead although the loss of one machine would lose every file. Slots spread out when machines are added.")
        private boolean allowSameMachine;

        @Option(
                names = "--term",
                paramLabel = "PERIOD",
                converter = Converters.Period.class,
                description = "How long it lasts, and each renewal (default 30d).")
        private @Nullable Long term;

        @Option(names = "--no-renew", description = "Let it expire, and never draw on the wallet unasked.")
        private boolean noRenew;

        @Option(
                names = "--max-write-price",
                paramLabel = "CREDITS",
                converter = Converters.Amount.class,
                description = "The most to pay one blobber for a GiB and 30 days.")
        private @Nullable Long maxWritePrice;

        @Option(
                names = "--max-read-price",
                paramLabel = "CREDITS",
                converter = Converters.Amount.class,
                description = "The most to pay for reading a GiB.")
        private @Nullable Long maxReadPrice;
    }

    @Command(
            name = "create",
            description = "Rent room. The price of filling it for one term is locked; what is not used comes back.")
    void create(@Mixin Request request, @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            List<NodeId> blobbers = request.blobbers.stream()
                    .map(name -> client.provider(name).id())
                    .toList();
            Input input = Input.NewAllocation.of(new Layout(request.data, request.parity), request.size, blobbers, true)
                    .with(request.primary, !request.plain)
                    .allowingSameMachine(request.allowSameMachine)
                    .lasting(request.term, !request.noRenew)
                    .within(upTo(request.maxReadPrice), upTo(request.maxWritePrice));
            print(
                    client.warnIfExpiring(
                            Json.parse(client.ownerClients().ledger().execute(input), Allocation.class)),
                    output);
        }
    }

    @Command(name = "list", description = "List the wallet's allocations, oldest first.")
    void list(@Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            Replies.Allocations owned = client.ledger().allocationsWithWarnings(client.ownerId());
            List<AllocationReport> reports =
                    owned.allocations().stream().map(AllocationReport::of).toList();
            output.result(reports, reports.stream().map(AllocationReport::line).toList());
            owned.warnings().forEach(client::warn);
        }
    }

    @Command(name = "show", description = "Show an allocation's terms, pools and slots, and what its history takes.")
    void show(@Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            Allocation allocation = client.allocation();
            boolean hasFiles =
                    allocation.isEncrypted() && !allocation.funding().state().isClosed();
            Storage storage = client.owner().open(allocation.id().hex());
            AllocationReport report = AllocationReport.of(
                    allocation,
                    hasFiles ? unlessFailing("history", () -> VolumeReport.of(storage.history()), output) : null,
                    allocation.isRecorded() && !allocation.finalized()
                            ? unlessFailing("the protection", () -> ProtectionReport.of(storage.protection()), output)
                            : null);
            output.result(report, report.lines());
        }
    }

    /** People ask for the slots when blobbers are down, so those are shown even if the volume cannot be read. */
    private static <T> @Nullable T unlessFailing(String what, Supplier<T> report, Output output) {
        try {
            return report.get();
        } catch (ShardproofException e) {
            output.progress("Warning: " + what + " is not shown: " + e.getMessage() + ".");
            return null;
        }
    }

    @Command(
            name = "default",
            description = "Show or set the allocation that this home's commands act on. It is the oldest at first.")
    void chooseDefault(
            @Parameters(arity = "0..1", paramLabel = "ID", description = "The start of its id is enough.") @Nullable
                    String id,
            @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            List<Allocation> owned = client.ledger().allocations(client.ownerId());
            if (id != null) {
                client.defaultAllocation()
                        .set(AllocationNames.find(
                                        id,
                                        owned.stream()
                                                .filter(one -> !one.finalized())
                                                .toList())
                                .id());
            }
            AllocationReport report = AllocationReport.of(client.chooseDefault(owned));
            output.result(report, List.of(report.line()));
        }
    }

    @Command(name = "keep", description = "Set how long a version is kept after it was replaced.")
    void keep(
            @Parameters(
                            paramLabel = "PERIOD",
                            converter = Converters.Keep.class,
                            description = "Such as 90d, or 0s for no history. It is 30d at first.")
                    Duration period,
            @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            client.storage().history().setKeep(period);
            output.result(
                    new Kept(period.toSeconds()),
                    List.of(
                            period.isZero()
                                    ? "A version that has been replaced now goes at the next prune, unless it has a name."
                                    : "A version is now kept for " + Formats.period(period.toSeconds())
                                            + " after it was replaced, or for as long as it has a name."));
        }
    }

    @Command(
            name = "convert",
            description = "Make a volume of an allocation that version 0.1.0 encrypted, as its next write would.",
            footer = {"", "No file is sent again. Its tickets end, and version 0.1.0 can no longer use it."})
    void convert(@Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            Storage storage = client.storage();
            ShardproofException.require(
                    storage.isEncrypted(),
                    ErrorCode.INVALID_OPERATION,
                    "a plain allocation cannot become a volume; create an encrypted one, and put the files there");
            boolean converted = storage.history().convert();
            output.result(
                    new Converted(converted),
                    List.of("Allocation " + Formats.shortId(storage.id())
                            + (converted ? " is now a volume." : " is a volume already.")));
        }
    }

    @Command(name = "resize", description = "Change the room for files.")
    void resize(
            @Parameters(
                            paramLabel = "SIZE",
                            converter = Converters.Size.class,
                            description = "The new size, such as 2TiB.")
                    long size,
            @Mixin Output output) {
        change(storage -> storage.rental().resize(size), output);
    }

    @Command(name = "extend", description = "Pay for more time now. This also renews an allocation that has expired.")
    void extend(
            @Parameters(
                            arity = "0..1",
                            defaultValue = "30d",
                            paramLabel = "PERIOD",
                            converter = Converters.Period.class,
                            description = "Such as 90d (default 30d).")
                    long seconds,
            @Mixin Output output) {
        change(storage -> storage.rental().extend(Duration.ofSeconds(seconds)), output);
    }

    @Command(name = "renew", description = "Turn automatic renewal, and with it payment from the wallet, on or off.")
    void renew(
            @Parameters(paramLabel = "on|off", description = "It is on at first.") Switch state, @Mixin Output output) {
        change(storage -> storage.rental().setAutoRenew(state == Switch.ON), output);
    }

    @Command(name = "fund", description = "Add credits to the write pool.")
    void fund(
            @Parameters(paramLabel = "CREDITS", converter = Converters.Amount.class, description = "Such as 100.")
                    long amount,
            @Mixin Output output) {
        change(storage -> storage.rental().fund(amount), output);
    }

    @Command(
            name = "cancel",
            aliases = "finalize",
            description =
                    "End an allocation, before or after its expiry, and take back what is left in its write pool.",
            footer = {
                "",
                "One that holds data is deleted after a week, and until then 'allocation resume' takes this back."
            })
    void cancel(
            @Option(names = "--delete-files", description = "Go ahead although it holds files or snapshots.")
                    boolean deleteFiles,
            @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            if (!deleteFiles) {
                requireEmpty(client.storageWithoutWarnings());
            }
            Storage storage = client.storageAsNamed();
            storage.rental().end();
            client.defaultAllocation().forget(new AllocationId(storage.id()));
            Allocation ended = client.ledger().allocation(new AllocationId(storage.id()));
            Cancellation pending = ended.finalized() ? null : ended.cancellation();
            // The ledger has one state for an end before the expiry and another for after it, but the effect is the
            // same.
            output.result(
                    AllocationReport.of(ended),
                    List.of(
                            pending == null
                                    ? "Ended allocation " + storage.id()
                                            + ". What was left in its write pool is back in the wallet."
                                    : "Allocation " + storage.id() + " " + pending.advice(ended.id())
                                            + ". What is left in its write pool then goes back to the wallet."));
        }
    }

    @Command(name = "resume", description = "Take back a cancellation, within its week.")
    void resume(@Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            List<Allocation> owned = client.ledger().allocations(client.ownerId());
            // One that a recode has ended comes back only by its id.
            List<AllocationId> cancelled = owned.stream()
                    .filter(one -> !one.finalized() && !one.isInUse())
                    .filter(one -> owned.stream()
                            .noneMatch(
                                    other -> other.isInUse() && other.firstId().equals(one.firstId())))
                    .map(Allocation::id)
                    .toList();
            ShardproofException.require(
                    client.hasChosenAllocation() || cancelled.size() == 1,
                    ErrorCode.NOT_FOUND,
                    cancelled.isEmpty()
                            ? "this wallet has no cancelled allocation that is still kept"
                            : "this wallet has several cancelled allocations; name one with --allocation");
            AllocationId id = client.hasChosenAllocation()
                    ? new AllocationId(client.storageAsNamed().id())
                    : cancelled.get(0);
            client.owner().open(id.hex()).rental().resume();
            print(client.warnIfExpiring(client.ledger().allocation(id)), output);
        }
    }

    private static void requireEmpty(Storage storage) {
        String advice = ", which would be deleted; add --delete-files if that is what you want";
        ShardproofException.require(
                storage.list("/", "", 1).isEmpty(),
                ErrorCode.INVALID_OPERATION,
                "allocation " + storage.id() + " holds files" + advice);
        List<History.Version> versions =
                storage.isEncrypted() ? storage.history().versions() : List.of();
        long snapshots =
                versions.stream().mapToLong(version -> version.names().size()).sum();
        ShardproofException.require(
                snapshots == 0,
                ErrorCode.INVALID_OPERATION,
                "allocation " + storage.id() + " has " + Formats.count(snapshots, "snapshot") + advice);
    }

    private void change(Consumer<Storage> change, Output output) {
        try (NetworkClient client = context.connect()) {
            Storage storage = client.storageWithoutWarnings();
            change.accept(storage);
            print(client.warnIfExpiring(client.ledger().allocation(new AllocationId(storage.id()))), output);
        }
    }

    private static void print(Allocation allocation, Output output) {
        AllocationReport report = AllocationReport.of(allocation);
        output.result(report, report.lines());
    }

    private static @Nullable PriceRange upTo(@Nullable Long price) {
        return price == null ? null : new PriceRange(0, price);
    }
}
