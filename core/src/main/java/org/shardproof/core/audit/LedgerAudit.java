package org.shardproof.core.audit;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.books.Books;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.MerklePath;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.ledger.transaction.ContractFunction;
import org.shardproof.core.ledger.transaction.Input;

/** Replays a ledger's log on books of its own, and compares those with the ledger's. A fault is thrown, with its round. */
public final class LedgerAudit {
    /** The rounds from {@code firstRound} to {@code lastRound} were replayed. {@code issued} coins are all accounted for. Of the transactions, {@code summarised} ones were posted from the ledger's summary. */
    public record Report(
            long firstRound,
            long lastRound,
            Hash lastHash,
            long transactions,
            long summarised,
            long checkpoints,
            long entries,
            long issued) {}

    /** A round that was seen before. A ledger could sign a whole new history, but not one that still has this. */
    public record Anchor(long round, Hash hash) {}

    private static final int ATTEMPTS = 3;

    private final PublicLog log;
    private final PublicKey ledgerKey;
    private final @Nullable Anchor anchor;
    private final NavigableMap<String, String> books = new TreeMap<>();
    private final Deque<PublicLog.LoggedRound> fetched = new ArrayDeque<>();
    private final Set<AllocationId> encrypted = new HashSet<>();
    private long round;
    private Hash lastHash = Hash.NONE;
    private long transactions;
    private long summarised;
    private long checkpoints;

    private LedgerAudit(PublicLog log, PublicKey ledgerKey, @Nullable Anchor anchor) {
        this.log = log;
        this.ledgerKey = ledgerKey;
        this.anchor = anchor;
    }

    public static Report run(PublicLog log, PublicKey ledgerKey, @Nullable Anchor anchor) {
        for (int attempt = 1; ; attempt++) {
            LedgerAudit audit = new LedgerAudit(log, ledgerKey, anchor);
            long first;
            try {
                first = audit.replayAll();
            } catch (ShardproofException e) {
                // The ledger may prune the oldest rounds under a replay, which then starts from the next checkpoint.
                if (e.code() != ErrorCode.NOT_FOUND || attempt == ATTEMPTS) {
                    throw e;
                }
                continue;
            }
            return audit.report(first);
        }
    }

    /** Returns the round that it began with. */
    private long replayAll() {
        long first = start();
        // The ledger moves on meanwhile, so each page is compared once the replay has come to that page's round.
        String after = "";
        do {
            BookPage page = log.books(0, after);
            expect(page.round() >= Math.max(round, first), "the books go back to round " + page.round());
            while (round < page.round()) {
                replayNext();
            }
            compare(after, page);
            after = page.next();
        } while (!after.isEmpty());
        return first;
    }

    private Report report(long first) {
        if (anchor != null) {
            ShardproofException.require(
                    anchor.round() >= first,
                    ErrorCode.NOT_FOUND,
                    "round " + anchor.round() + " cannot be compared, since the log now starts at round " + first);
            expect(anchor.round() <= round, "the log ends before round " + anchor.round() + ", which was seen earlier");
        }
        return new Report(first, round, lastHash, transactions, summarised, checkpoints, books.size(), checkSupply());
    }

    /** Takes the books of the first round's checkpoint, unless that is the first round of all. */
    private long start() {
        fetched.addAll(log.rounds(0).rounds());
        ShardproofException.require(!fetched.isEmpty(), ErrorCode.UNAVAILABLE, "the ledger has made no round yet");
        PublicLog.LoggedRound first = fetched.getFirst();
        round = first.header().round() - 1;
        if (round > 0) {
            expect(
                    first.transactions().stream().limit(1).anyMatch(LedgerAudit::isCheckpoint),
                    "the log starts without a checkpoint");
            lastHash = first.header().previousBlockHash();
            String after = "";
            do {
                BookPage page = log.books(round + 1, after);
                checkOrder(after, page);
                page.entries().forEach(line -> books.put(line.key(), line.json()));
                after = page.next();
            } while (!after.isEmpty());
        }
        return round + 1;
    }

    private void replayNext() {
        round++;
        if (fetched.isEmpty()) {
            fetched.addAll(log.rounds(round).rounds());
            expect(!fetched.isEmpty(), "it is missing from the log");
        }
        PublicLog.LoggedRound next = fetched.removeFirst();
        RoundHeader header = next.header();
        List<Receipt> receipts = next.transactions();
        expect(header.round() == round, "it is missing from the log");
        expect(
                header.minerId().equals(ledgerKey.id())
                        && ledgerKey.signed(header)
                        && header.digest().equals(next.hash()),
                "its header is not signed by the ledger");
        expect(header.previousBlockHash().equals(lastHash), "it does not follow the round before it");
        expect(
                header.stateChangesCount() == receipts.size()
                        && header.merkleTreeRoot()
                                .equals(MerklePath.root(receipts.stream()
                                        .map(receipt -> receipt.transaction().hash())
                                        .toList())),
                "its transactions are not the ones that its header signs for");
        expect(
                header.receiptMerkleTreeRoot()
                        .equals(MerklePath.root(
                                receipts.stream().map(Receipt::txnOutputHash).toList())),
                "its outputs are not the ones that its header signs for");
        lastHash = header.digest();
        expect(
                anchor == null || anchor.round() != round || anchor.hash().equals(lastHash),
                "it is not the round that was seen earlier");
        receipts.forEach(receipt -> replay(header, receipt));
    }

    private void replay(RoundHeader header, Receipt receipt) {
        Books open = new Books(key -> Optional.ofNullable(books.get(key)), round, header.creationDate());
        try {
            new TransactionReplay(open, header, ledgerKey, encrypted, log.readerId()).post(receipt);
            if (isCheckpoint(receipt)) {
                checkCheckpoint((Input.Checkpoint) receipt.transaction().input());
            }
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.UNSUPPORTED_FORMAT) {
                throw e;
            }
            throw fault("transaction " + receipt.transaction().hash() + ": " + e.getMessage());
        }
        open.save(books::put);
        transactions++;
        summarised += receipt.summary() == null ? 0 : 1;
    }

    private void checkCheckpoint(Input.Checkpoint checkpoint) {
        Hash hash = Hash.NONE;
        for (BookPage.Line line : lines(books)) {
            hash = line.hashOnto(hash);
        }
        ShardproofException.require(
                checkpoint.round() == round && checkpoint.booksHash().equals(hash),
                ErrorCode.CORRUPT_DATA,
                "the checkpoint does not match the books");
        checkpoints++;
    }

    private void compare(String after, BookPage page) {
        checkOrder(after, page);
        Map<String, String> own = new TreeMap<>(
                page.next().isEmpty() ? books.tailMap(after, false) : books.subMap(after, false, page.next(), true));
        for (BookPage.Line line : page.entries()) {
            String expected = requireNonNullElse(own.remove(line.key()), "{}");
            if (!expected.equals(line.json())) {
                throw fault("the ledger's " + line.subject() + " is wrong: "
                        + difference(Json.parse(line.json(), JsonNode.class), Json.parse(expected, JsonNode.class)));
            }
        }
        lines(own).stream().findFirst().ifPresent(missing -> {
            throw fault("the ledger's books lack " + missing.subject());
        });
    }

    private void checkOrder(String after, BookPage page) {
        expect(page.next().isEmpty() || page.next().compareTo(after) > 0, "the pages of the books are out of order");
    }

    /** The rules keep the sum, so this finds what was wrong already in the checkpoint that the replay began with. */
    private long checkSupply() {
        long issued = new Books(key -> Optional.ofNullable(books.get(key)), round, 0)
                .settings()
                .issued();
        BigInteger held = BigInteger.ZERO;
        for (BookPage.Line line : lines(books)) {
            for (long pool : line.pools().toArray()) {
                expect(pool >= 0, line.subject() + " has a negative balance");
                held = held.add(BigInteger.valueOf(pool));
            }
        }
        expect(
                held.equals(BigInteger.valueOf(issued)),
                "the books hold " + held + " coins, but " + issued + " were issued");
        return issued;
    }

    private static boolean isCheckpoint(Receipt receipt) {
        return receipt.transactionStatus() == Confirmation.SUCCESS
                && receipt.withheldDataHash().isEmpty()
                && receipt.transaction().isCall()
                && receipt.transaction().function() == ContractFunction.CHECKPOINT;
    }

    private static List<BookPage.Line> lines(Map<String, String> entries) {
        return entries.entrySet().stream()
                .map(entry -> new BookPage.Line(entry.getKey(), entry.getValue()))
                .toList();
    }

    private static String difference(JsonNode found, JsonNode expected) {
        return found.properties().stream()
                .filter(field -> !field.getValue().equals(expected.get(field.getKey())))
                .map(field -> field.getValue().isValueNode()
                        ? field.getKey() + " is " + field.getValue() + ", and the log gives "
                                + requireNonNullElse(expected.get(field.getKey()), "none")
                        : field.getKey() + " is not what the log gives")
                .findFirst()
                .orElse("it is not what the log gives");
    }

    private void expect(boolean condition, String otherwise) {
        if (!condition) {
            throw fault(otherwise);
        }
    }

    private ShardproofException fault(String what) {
        return new ShardproofException(ErrorCode.CORRUPT_DATA, "round " + round + ": " + what);
    }
}
