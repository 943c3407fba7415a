package org.shardproof.core.books;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.proof.Verdict;

/** The books in a map, with a clock and rounds that a test moves. A refused change is not saved. */
final class MemoryBooks {
    static final long GIB = 1L << 30;
    static final long DAY = 86_400;
    static final long CREDIT = Coins.CREDIT;
    static final long GRACE = 100;
    static final long COOLING = 50;

    final Random random;
    final Wallet ledger;
    final Wallet operator;
    final Map<String, String> entries = new TreeMap<>();
    final List<Wallet> validators = new ArrayList<>();
    long now = 1_000_000;
    long round = 1;
    private long nonce;

    MemoryBooks(long seed) {
        random = new Random(seed);
        ledger = Wallet.generate(random);
        operator = Wallet.generate(random);
        call(ledger, new Input.SetRules(Books.FORMAT, operator.id(), true, 0, GRACE, COOLING, 10), 0);
        call(operator, new Input.Issue(operator.id(), 1_000_000 * CREDIT), 0);
        for (int i = 0; i < 3; i++) {
            validators.add(node(Role.VALIDATOR, CREDIT));
        }
    }

    Books view() {
        return new Books(key -> Optional.ofNullable(entries.get(key)), round, now);
    }

    <T> T post(Function<Books, T> change) {
        Books books = view();
        T result = change.apply(books);
        books.save(entries::put);
        return result;
    }

    void update(Consumer<Books> change) {
        post(books -> {
            change.accept(books);
            return true;
        });
    }

    String call(Wallet sender, Input input, long value) {
        Transaction transaction = signed(sender, Transaction.Draft.call(input, value));
        return post(books -> new Bookkeeper(books, ledger.id()).post(transaction, transaction.input()));
    }

    void transfer(Wallet from, Wallet to, long value) {
        update(books ->
                new Bookkeeper(books, ledger.id()).post(signed(from, Transaction.Draft.transfer(to.id(), value))));
    }

    Wallet funded(long coins) {
        Wallet wallet = Wallet.generate(random);
        call(operator, new Input.Issue(wallet.id(), coins), 0);
        return wallet;
    }

    /** With the default settings, a TiB of capacity, and this stake from the operator. */
    Wallet node(Role role, long stake) {
        Wallet node = Wallet.generate(random);
        NodeSettings settings = NodeSettings.initial("", "", operator.id(), role == Role.BLOBBER ? 1024 * GIB : null);
        call(
                node,
                role == Role.BLOBBER ? new Input.AddBlobber("", settings) : new Input.AddValidator("", null, settings),
                0);
        call(operator, new Input.StakePoolLock(role.providerType(), new NodeId(node.id())), stake);
        return node;
    }

    /** The settings are given as on the wire, with single quotes. */
    void set(Wallet blobber, String settings) {
        call(
                operator,
                new Input.UpdateBlobberSettings(
                        new NodeId(blobber.id()), Json.parse(settings.replace('\'', '"'), NodeSettings.class)),
                0);
    }

    AllocationId open(Wallet owner, Input.NewAllocation request, long value, List<Wallet> blobbers) {
        Transaction transaction = signed(owner, Transaction.Draft.call(request, value));
        update(books -> new AllocationRules(books)
                .open(
                        transaction,
                        request,
                        blobbers.stream().map(node -> new NodeId(node.id())).toList()));
        return AllocationId.of(transaction.hash());
    }

    void stores(AllocationId allocation, Wallet blobber, long bytes) {
        update(books -> new Earnings(books).wrote(allocation, new NodeId(blobber.id()), bytes));
    }

    Outputs.DrawnChallenge challenge(AllocationId allocation, Wallet blobber) {
        Outputs.DrawnChallenge drawn = new Outputs.DrawnChallenge(
                Hashes.sha3("challenge " + nonce++).hex(),
                allocation,
                new NodeId(blobber.id()),
                validators.stream().map(node -> new NodeId(node.id())).toList());
        update(books -> new Earnings(books).challenge(drawn));
        return drawn;
    }

    /** With a ticket from each of the first validators. */
    Outputs.Settled answer(Outputs.DrawnChallenge drawn, boolean... passes) {
        Challenge challenge = new Challenge(
                drawn.id(),
                0,
                0,
                AllocationId.NONE,
                drawn.blobberId(),
                0,
                Hash.NONE,
                0,
                null,
                List.of(),
                0,
                null,
                "",
                "",
                Hash.NONE,
                Hash.NONE,
                false);
        List<ValidationTicket> tickets = IntStream.range(0, passes.length)
                .mapToObj(i -> ValidationTicket.issue(
                        challenge,
                        new Verdict(passes[i] ? Verdict.Code.SUCCESS : Verdict.Code.CHALLENGE_VALIDATION_FAILED, ""),
                        now,
                        validators.get(i)))
                .toList();
        return post(books -> new Earnings(books)
                .answer(
                        drawn.allocationId(),
                        drawn.blobberId(),
                        new Input.ChallengeResponse(drawn.id(), tickets, false)));
    }

    Outputs.Settled expire(Outputs.DrawnChallenge drawn, Outcome outcome) {
        return post(books -> new Earnings(books).expire(drawn.allocationId(), drawn.blobberId(), drawn.id(), outcome));
    }

    void rebuild(AllocationId allocation, Wallet from, Wallet to, RepairOrder.Reason reason, long bytes) {
        update(books -> new Earnings(books)
                .rebuilt(
                        new RepairOrder(
                                "", allocation, 0, new NodeId(from.id()), new NodeId(to.id()), reason, round, ""),
                        bytes));
    }

    void review(AllocationId allocation) {
        call(ledger, new Input.ReviewAllocation(allocation, 0), 0);
    }

    void read(AllocationId allocation, Wallet blobber, Wallet reader, long counter) {
        call(
                blobber,
                new Input.ReadRedeem(ReadMarker.buying(
                        allocation,
                        new NodeId(blobber.id()),
                        view().allocation(allocation).ownerId(),
                        0,
                        counter,
                        now,
                        reader)),
                0);
    }

    long balance(Wallet wallet) {
        return view().account(wallet.id()).balance();
    }

    ProviderAccount provider(Wallet node) {
        return view().provider(new NodeId(node.id()));
    }

    private Transaction signed(Wallet sender, Transaction.Draft draft) {
        return draft.signedBy(sender, "", nonce++, now);
    }
}
