package org.shardproof.blobber.challenge;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.blobber.tree.EntryMetadata;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.Stats;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;
import org.shardproof.testing.ManualClock;
import org.shardproof.validator.Validator;

/** A blobber's real rows and sparse shards, a real validator, and a ledger that only answers their questions. */
final class ChallengedBlobber implements AutoCloseable {
    private static final String LEDGER = "ledger.invalid";

    private final Random random = new Random(3);
    private final Wallet ledger = Wallet.generate(random);
    private final Wallet owner = Wallet.generate(random);
    private final Parallel parallel = new Parallel();
    private final Map<AllocationId, Allocation> allocations = new ConcurrentHashMap<>();
    private final Path directory;

    final List<Challenge> open = new CopyOnWriteArrayList<>();
    final NodeContext context;
    final Database database;
    final LocalSlots localSlots;
    final Prover prover;
    final Validator validator;

    ChallengedBlobber(Path directory, Transport toValidators) {
        this.directory = directory;
        Transport transport =
                exchange -> exchange.uri().getHost().equals(LEDGER) ? askLedger(exchange) : toValidators.send(exchange);
        context = node("blobber", transport);
        validator = new Validator(node("validator", transport), owner.id(), "");
        database = Database.open(directory, Role.BLOBBER);
        localSlots = new LocalSlots(database, new ShardStore(directory.resolve("data"), () -> {}));
        prover = new Prover(localSlots, context.ledger(), any -> false);
    }

    /** As after a restart, it knows only what is in the database. */
    ChallengeResponder newResponder() {
        return new ChallengeResponder(
                context, new AnswerRepository(database), new ProofRunner(context, prover), any -> false);
    }

    Path spool() {
        return directory.resolve("data/proofs");
    }

    /** Holds a new allocation with one shard, of 2 MiB or a higher power of two, and is challenged for it. */
    Challenge challenge(long shardSize, String validatorUrl) throws IOException {
        AllocationId id =
                new AllocationId(Hashes.sha3("allocation " + allocations.size()).hex());
        allocations.put(
                id,
                new Allocation(
                        id,
                        1,
                        1,
                        shardSize,
                        0,
                        owner.id(),
                        owner.publicKey().hex(),
                        true,
                        0,
                        null,
                        AllocationVersion.initial(id, 2),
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
        localSlots.storeTerms(SlotTerms.of(allocations.get(id), context.id()));
        Ref file = Ref.file(id, new RemotePath("/file"), new UUID(0, 1).toString(), install(id, shardSize));
        Ref root = Ref.directory(id, RemotePath.ROOT, "", List.of(file));
        WriteMarker marker = WriteMarker.next(null, id, context.id(), WriteMarker.Tree.of(root), 1, owner);
        localSlots.update(id, local -> {
            local.tree()
                    .add(Stream.of(root, file)
                            .map(ref -> new TreeEntry(ref, EntryMetadata.of("", "", null)))
                            .toList());
            local.append(marker);
        });
        Challenge challenge = new Challenge(
                Hashes.sha3(id.hex()).hex(),
                1,
                allocations.size(),
                id,
                context.id(),
                random.nextLong(),
                root.hash(),
                1,
                null,
                List.of(new Challenge.Validator(validator.context().id(), validatorUrl)),
                0,
                null,
                "",
                "",
                file.lookupHash(),
                Hash.NONE,
                false);
        open.add(challenge);
        return challenge;
    }

    @Override
    public void close() {
        parallel.close();
        database.close();
    }

    /** Zeros and then a block of ones. All leaves are alike, so it can be finalized without hashing gigabytes. */
    private ShardContent install(AllocationId allocationId, long size) throws IOException {
        byte[] ones = new byte[Limits.BLOCK_BYTES];
        Arrays.fill(ones, (byte) 1);
        MessageDigest digest = Hashes.newSha256();
        byte[] zeros = new byte[FixedTree.STRIPE_BYTES];
        for (long block = 1; block < Limits.blocks(size); block++) {
            digest.update(zeros);
        }
        byte[] leafHash = digest.digest(Arrays.copyOf(ones, FixedTree.STRIPE_BYTES));
        Path file = directory.resolve("finalized");
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            out.seek(size - ones.length);
            out.write(ones);
            out.seek(size + (2 * Limits.blocks(size) - 1) * Hashes.BYTES);
            for (int leaf = 0; leaf < FixedTree.LEAVES; leaf++) {
                out.write(leafHash);
            }
            out.writeLong(size);
            out.writeBytes("SHRDPRF\1");
        }
        Hash fixedRoot = new FixedTree(Collections.nCopies(FixedTree.LEAVES, leafHash)).root();
        ShardContent content =
                new ShardContent(size, Hashes.sha3("unread"), fixedRoot, size, Hashes.sha3("file"), Limits.BLOCK_BYTES);
        localSlots.shards().install(allocationId, Map.of(content, file));
        return content;
    }

    private NodeContext node(String name, Transport transport) {
        NodeEndpoint.Caller caller = new NodeEndpoint.Caller(Wallet.generate(random), transport, new ManualClock());
        NodeClients clients = NodeClients.of(caller, parallel, "http://" + LEDGER, ledger.publicKey());
        return new NodeContext(name, "", directory, new Settings(false, Map.of()), random, clients);
    }

    private Transport.Reply askLedger(Transport.Exchange exchange) {
        String route = exchange.uri().getPath();
        String query = exchange.uri().getQuery();
        Object reply =
                switch (route.substring(route.lastIndexOf('/') + 1)) {
                    case "allocation" -> allocations.get(new AllocationId(query.substring(query.indexOf('=') + 1)));
                    case "getchallenge" ->
                        open.stream()
                                .filter(challenge -> query.contains(challenge.id()))
                                .findFirst()
                                .orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "away"));
                    case "openchallenges" ->
                        new Replies.OpenChallenges(
                                context.id(),
                                open.stream()
                                        .filter(challenge -> challenge.roundCreatedAt()
                                                > Long.parseLong(query.replaceFirst(".*from=([0-9]+).*", "$1")))
                                        .limit(Replies.CHALLENGES_PER_PAGE)
                                        .toList());
                    default -> throw new ShardproofException(ErrorCode.INVALID_OPERATION, "takes no transactions");
                };
        return new Transport.Reply(200, Json.bytes(reply));
    }
}
