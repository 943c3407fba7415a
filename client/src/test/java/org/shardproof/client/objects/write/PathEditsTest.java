package org.shardproof.client.objects.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.Stats;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/** Plans against a tree with more entries than one commit may handle, and applies the plans as the ledger would. */
class PathEditsTest {
    private static final Layout LAYOUT = new Layout(1, 1);
    private static final AllocationId ID =
            new AllocationId(Hashes.sha3("allocation").hex());
    private static final Wallet OWNER = Wallet.generate(new Random(1));
    private static final int WIDTH = Limits.ENTRIES_PER_COMMIT / 2 + 1;

    private final Map<String, Map<String, ObjectRecord>> byParent = new HashMap<>();
    private final FileIds ids = new FileIds(new UUID(0, 1));
    private ObjectRecord root;

    @BeforeEach
    void fill() {
        commit(Stream.of("/big/a/", "/big/b/")
                .flatMap(parent -> IntStream.range(0, WIDTH)
                        .<ObjectChange>mapToObj(i -> new ObjectChange.Mkdir(new RemotePath(parent + i), "")))
                .toList());
    }

    private Map<String, ObjectRecord> below(RemotePath directory) {
        return byParent.computeIfAbsent(directory.lookupHash(ID).hex(), any -> new HashMap<>());
    }

    private void commit(List<ObjectChange> changes) {
        TreeEditor<ObjectRecord> tree = new TreeEditor<>(
                root,
                directory -> List.copyOf(below(directory.path()).values()),
                (path, id, children) -> ObjectRecord.directory(ID, 2, false, path, id, children),
                ids);
        changes.forEach(change -> change.applyTo(tree, LAYOUT, false));
        TreeEditor.Edit<ObjectRecord> edit = tree.finish();
        edit.displaced()
                .forEach(record ->
                        below(record.path().parent()).remove(record.path().text()));
        edit.written()
                .forEach(record ->
                        below(record.path().parent()).put(record.path().text(), record));
        root = edit.root();
    }

    private VerifiedTree verifiedTree() {
        Transport ledger = exchange -> {
            String directory = exchange.uri().getQuery().replaceFirst(".*path_hash=", "");
            List<ObjectRecord> records =
                    List.copyOf(byParent.getOrDefault(directory, Map.of()).values());
            return new Transport.Reply(200, Json.bytes(new Replies.ObjectPage(records, "")));
        };
        NodeClients clients = NodeClients.of(
                new NodeEndpoint.Caller(OWNER, ledger, Clock.systemUTC()),
                new Parallel(),
                "http://127.0.0.1",
                OWNER.publicKey());
        AllocationVersion version = AllocationVersion.initial(ID, 2).next(root, 1, OWNER);
        return new VerifiedTree(
                clients.ledger(),
                new Allocation(
                        ID,
                        1,
                        1,
                        0,
                        0,
                        OWNER.id(),
                        OWNER.publicKey().hex(),
                        true,
                        0,
                        null,
                        version,
                        null,
                        false,
                        null,
                        null,
                        new Allocation.Funding(
                                Allocation.State.ACTIVE,
                                0,
                                0,
                                true,
                                0,
                                PriceRange.ANY,
                                PriceRange.ANY,
                                0,
                                0,
                                0,
                                0,
                                Stats.NONE),
                        List.of(),
                        List.of(),
                        0));
    }

    @Test
    void aTreeTooLargeForOneCommitMovesAndGoesInSeveral() {
        assertThatThrownBy(
                        () -> commit(List.of(new ObjectChange.Move(new RemotePath("/big"), new RemotePath("/moved")))))
                .hasMessageContaining("at most 20000 entries");

        List<List<ObjectChange>> move =
                PathEdits.commits(PathEdits.moveOrCopy(verifiedTree(), new RemotePath("/big"), "/moved", false));
        move.forEach(this::commit);

        assertThat(move).hasSize(2);
        assertThat(below(RemotePath.ROOT)).containsOnlyKeys("/moved");
        assertThat(root.entries()).isEqualTo(3 + 2L * WIDTH);

        PathEdits.commits(PathEdits.remove(verifiedTree(), new RemotePath("/moved")))
                .forEach(this::commit);
        assertThat(root.entries()).isZero();
    }

    @Test
    void aLongMoveLeavesWhatAnotherWriterAdded() {
        List<List<ObjectChange>> move =
                PathEdits.commits(PathEdits.moveOrCopy(verifiedTree(), new RemotePath("/big"), "/moved", false));
        commit(move.get(0));
        commit(List.of(new ObjectChange.Mkdir(new RemotePath("/big/theirs"), "")));

        assertThatThrownBy(() -> commit(move.get(1))).hasMessageContaining("another writer has added to /big");
        assertThat(below(new RemotePath("/big"))).containsKey("/big/theirs");
    }
}
