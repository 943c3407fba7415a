package org.shardproof.cli;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.books.Coins;
import org.shardproof.core.ledger.Input;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** The subcommands of {@code wallet} that need the ledger. Each ends by showing the wallet's credits. */
abstract class CreditCommands implements Runnable {
    record Report(String id, long balance, long readPool) {}

    @ParentCommand
    private WalletCommand parent;

    @Mixin
    private Output output;

    /** Returns the id of the wallet to show. */
    abstract String act(Session session);

    @Override
    public void run() {
        try (Session session = parent.main().session()) {
            String id = act(session);
            Report report = new Report(
                    id,
                    session.ledger().chain().account(id).balance(),
                    session.ledger().readPool(id));
            output.result(
                    report,
                    List.of(
                            "Wallet:    " + id,
                            "Balance:   " + Coins.credits(report.balance()),
                            "Read pool: " + Coins.credits(report.readPool())));
        }
    }

    @Command(name = "balance", description = "Show this wallet's credits, or another's.")
    static final class Balance extends CreditCommands {
        @Parameters(arity = "0..1", paramLabel = "ID", converter = Typed.Id.class, description = "Another wallet's id.")
        private @Nullable String id;

        @Override
        String act(Session session) {
            return id == null ? session.ownerId() : id;
        }
    }

    @Command(name = "send", description = "Pay another wallet. This cannot be undone.")
    static final class Send extends CreditCommands {
        @Parameters(index = "0", paramLabel = "ID", converter = Typed.Id.class, description = "The recipient's id.")
        private String to;

        @Parameters(index = "1", paramLabel = "CREDITS", converter = Typed.Amount.class, description = "Such as 12.5.")
        private long amount;

        @Override
        String act(Session session) {
            session.owner().credits().send(to, amount);
            return session.ownerId();
        }
    }

    @Command(name = "issue", description = "As the operator, create credits.")
    static final class Issue extends CreditCommands {
        @Parameters(paramLabel = "CREDITS", converter = Typed.Amount.class, description = "Such as 1000.")
        private long amount;

        @Option(
                names = "--to",
                paramLabel = "ID",
                converter = Typed.Id.class,
                description = "The wallet that gets them (default: this one).")
        private @Nullable String to;

        @Override
        String act(Session session) {
            String recipient = to == null ? session.ownerId() : to;
            session.operatorUnlessChosen().execute(new Input.Issue(recipient, amount));
            return recipient;
        }
    }

    @Command(
            name = "lock-reads",
            description = "Put credits in the read pool, from which blobbers that charge for reads are paid.")
    static final class LockReads extends CreditCommands {
        @Parameters(paramLabel = "CREDITS", converter = Typed.Amount.class, description = "Such as 5.")
        private long amount;

        @Override
        String act(Session session) {
            session.owner().credits().lockForReads(amount);
            return session.ownerId();
        }
    }

    @Command(name = "unlock-reads", description = "Move what is in the read pool back to the wallet.")
    static final class UnlockReads extends CreditCommands {
        @Override
        String act(Session session) {
            session.owner().credits().unlockReads();
            return session.ownerId();
        }
    }
}
