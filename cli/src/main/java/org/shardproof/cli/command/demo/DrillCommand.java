package org.shardproof.cli.command.demo;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.StoredJson;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Health;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "drill",
        description = "Do harm on purpose, to watch a network recover.",
        footer = {"", "'corrupt' and 'lose' touch one allocation, and only while every slot of it is healthy."})
public final class DrillCommand {
    private static final int FORMAT = 1;
    private static final String NAME = "Such as blobber-3.";

    record Damage(String blobber, AllocationId allocation, int slot, long files) {}

    private record LastDrill(int format, int slot, long round) {}

    record Delay(String blobber, long millis) {}

    @ParentCommand
    private CommandContext context;

    @Command(name = "corrupt", description = "Flip one byte in the blobber's shard of a file. 'scrub' finds it.")
    void corrupt(
            @Parameters(index = "0", paramLabel = "NAME", description = NAME) String name,
            @Parameters(index = "1", paramLabel = "REMOTE", description = "A stored file.") String remote,
            @Mixin Output output)
            throws IOException {
        try (NetworkClient client = context.connect()) {
            HostInfo.Node node = client.hostedNodes().named(name);
            Allocation allocation = client.allocation();
            Health.Piece piece =
                    client.owner().open(allocation.id().hex()).health().pieceNear(remote, 0.5);
            ObjectRecord file = new VerifiedTree(client.ownerClients().ledger(), allocation)
                    .require(new RemotePath(piece.object()));
            Allocation.Slot slot = slotSafeToDamage(client, allocation, node);
            long size = file.size(slot.slot());
            // Reads and challenges check a whole piece, so any of its bytes will do, also in a parity slot.
            long at = piece.index() * allocation.layout().pieceBlocks(slot.slot()) * Limits.BLOCK_BYTES;
            Path shard = context.home()
                    .shard(
                            slot.name(),
                            allocation.id(),
                            size,
                            file.roots(slot.slot()).validationRoot());
            try (FileChannel channel = FileChannel.open(shard, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
                byte[] sound = new byte[1];
                DurableFiles.readFully(channel, ByteBuffer.wrap(sound), at);
                DurableFiles.writeFully(channel, ByteBuffer.wrap(new byte[] {(byte) ~sound[0]}), at);
            }
            output.result(
                    new Damage(slot.name(), allocation.id(), slot.slot(), 1),
                    List.of("Flipped byte " + at + " of " + shard + ", in piece " + piece.number() + " of " + remote
                            + "."));
        }
    }

    @Command(
            name = "lose",
            description = "Delete the blobber's shards of the allocation. It is slashed when a check finds that.")
    void lose(@Parameters(paramLabel = "NAME", description = NAME) String name, @Mixin Output output)
            throws IOException {
        try (NetworkClient client = context.connect()) {
            HostInfo.Node node = client.hostedNodes().named(name);
            Allocation allocation = client.allocation();
            Allocation.Slot slot = slotSafeToDamage(client, allocation, node);
            Path shards = context.home().shards(slot.name(), allocation.id());
            int files = context.home().shardFiles(slot.name(), allocation.id()).size();
            DurableFiles.deleteTree(shards);
            output.result(
                    new Damage(slot.name(), allocation.id(), slot.slot(), files),
                    List.of("Deleted " + Formats.count(files, "shard file") + " from " + slot.name() + "."));
        }
    }

    @Command(
            name = "slow",
            description = "Delay every answer of a node, until this is run with 0 or the server restarts.")
    void slow(
            @Parameters(index = "0", paramLabel = "NAME", description = NAME) String name,
            @Parameters(
                            index = "1",
                            paramLabel = "MILLIS",
                            converter = Converters.Millis.class,
                            description = "0 to 60000, or such as 2s.")
                    long millis,
            @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            client.host().slow(client.hostedNodes().named(name), millis);
            output.result(
                    new Delay(name, millis),
                    List.of(name + (millis == 0 ? " answers at once." : " answers " + millis + " ms late.")));
        }
    }

    @Command(
            name = "disaster",
            description = "Destroy a ledger, two blobbers and the owner's home, and recover from that.",
            footer = {
                "",
                "It makes a network of its own, and removes it again. Your home and your network are not touched."
            })
    void disaster(
            @Option(
                            names = "--dir",
                            paramLabel = "DIR",
                            description = "Where to make its folder, of about 1 GiB (default: the temporary folder).")
                    @Nullable
                    Path directory,
            @Option(
                            names = "--port",
                            paramLabel = "P",
                            defaultValue = "9500",
                            description = "Take the first free ports from P on, on 127.0.0.1 (default 9500).")
                    int port,
            @Mixin Output output)
            throws IOException {
        NetworkSettings.checkPort(port);
        try (Sandbox sandbox = new Sandbox(context.program(), directory, port, output)) {
            DisasterDrill.Report report = new DisasterDrill(sandbox, output).run();
            sandbox.remove();
            output.result(report, List.of("Nothing was lost. The drill's network is removed."));
        }
    }

    /** The ledger may not have found an earlier drill yet, so that is remembered until its slot has been rebuilt. */
    private Allocation.Slot slotSafeToDamage(NetworkClient client, Allocation allocation, HostInfo.Node node)
            throws IOException {
        Allocation.Slot slot = allocation
                .slotOf(node.id())
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND,
                        node.name() + " holds no slot of the allocation; 'shardproof where /' lists those that do"));

        ShardproofException.require(
                allocation.isRecorded() && allocation.isHealthyAndConfirmed(),
                ErrorCode.INVALID_OPERATION,
                "a drill needs every slot to be healthy; run 'shardproof repair --wait' first");
        Path lastDrillFile =
                context.home().root().resolve("drills").resolve(allocation.id().hex());
        if (Files.exists(lastDrillFile)) {
            LastDrill last = StoredJson.read(lastDrillFile, FORMAT, LastDrill.class);
            ShardproofException.require(
                    last.slot() == slot.slot()
                            || client.ledger().repairs(allocation.id()).stream()
                                    .anyMatch(repair -> repair.state() == Repair.State.DONE
                                            && repair.order().slot() == last.slot()
                                            && repair.order().round() > last.round()
                                            && !repair.order().isCatchUp()),
                    ErrorCode.INVALID_OPERATION,
                    "the last drill, on slot " + last.slot()
                            + ", is not known to be repaired; run 'shardproof scrub --wait' and 'repair --wait', or if those find nothing, delete "
                            + lastDrillFile);
        }
        DurableFiles.createDirectories(DurableFiles.parentOf(lastDrillFile));
        DurableFiles.write(
                lastDrillFile,
                Json.bytes(new LastDrill(
                        FORMAT, slot.slot(), client.ledger().status("").round())));
        return slot;
    }
}
