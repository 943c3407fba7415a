package org.shardproof.cli.command.wallet;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.output.Output;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.books.Coins;
import org.shardproof.core.ledger.transaction.Input;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** The subcommands of {@code wallet} that need the ledger. Each ends by showing the wallet's credits. */
abstract class CreditCommand implements Runnable {
    record Report(String id, long balance, long readPool) {}

    @ParentCommand
    private WalletCommand parent;

    @Mixin
    private Output output;

    /** Returns the id of the wallet to show. */
    abstract String act(NetworkClient client);

    @Override
    public void run() {
        try (NetworkClient client = parent.context().connect()) {
            String id = act(client);
            Report report = new Report(
                    id,
                    client.ledger().chain().account(id).balance(),
                    client.ledger().readPool(id));
            output.result(
                    report,
                    List.of(
                            "Wallet:    " + id,
                            "Balance:   " + Coins.credits(report.balance()),
                            "Read pool: " + Coins.credits(report.readPool())));
        }
    }

    @Command(name = "balance", description = "Show this wallet's credits, or another's.")
    static final class Balance extends CreditCommand {
        @Parameters(
                arity = "0..1",
                paramLabel = "ID",
                converter = Converters.Id.class,
                description = "Another wallet's id.")
        private @Nullable String id;

        @Override
        String act(NetworkClient client) {
            return id == null ? client.ownerId() : id;
        }
    }

    @Command(name = "send", description = "Pay another wallet. This cannot be undone.")
    static final class Send extends CreditCommand {
        @Parameters(
                index = "0",
                paramLabel = "ID",
                converter = Converters.Id.class,
                description = "The recipient's id.")
        private String to;

        @Parameters(
                index = "1",
                paramLabel = "CREDITS",
                converter = Converters.Amount.class,
                description = "Such as 12.5.")
        private long amount;

        @Override
        String act(NetworkClient client) {
            client.owner().credits().send(to, amount);
            return client.ownerId();
        }
    }

    @Command(name = "issue", description = "As the operator, create credits.")
    static final class Issue extends CreditCommand {
        @Parameters(paramLabel = "CREDITS", converter = Converters.Amount.class, description = "Such as 1000.")
        private long amount;

        @Option(
                names = "--to",
                paramLabel = "ID",
                converter = Converters.Id.class,
                description = "The wallet that gets them (default: this one).")
        private @Nullable String to;

        @Override
        String act(NetworkClient client) {
            LedgerClient ledger = client.ledgerOperator().ledger();
            String recipient = to == null ? client.ownerId() : to;
            ledger.execute(new Input.Issue(recipient, amount));
            return recipient;
        }
    }

    @Command(
            name = "lock-reads",
            description = "Put credits in the read pool, from which blobbers that charge for reads are paid.")
    static final class LockReads extends CreditCommand {
        @Parameters(paramLabel = "CREDITS", converter = Converters.Amount.class, description = "Such as 5.")
        private long amount;

        @Override
        String act(NetworkClient client) {
            client.owner().credits().lockForReads(amount);
            return client.ownerId();
        }
    }

    @Command(name = "unlock-reads", description = "Move what is in the read pool back to the wallet.")
    static final class UnlockReads extends CreditCommand {
        @Override
        String act(NetworkClient client) {
            client.owner().credits().unlockReads();
            return client.ownerId();
        }
    }
}
