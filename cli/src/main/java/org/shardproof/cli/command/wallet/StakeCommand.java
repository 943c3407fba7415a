package org.shardproof.cli.command.wallet;

import java.util.List;
import java.util.function.BiFunction;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.output.Output;
import org.shardproof.core.books.Coins;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.node.Stake;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "stake",
        description = "Back a node with credits, for a share of what it earns and of what it is slashed.")
public final class StakeCommand {
    private static final String NODE = "A node's name or id.";

    /** {@code reward} includes the node's service charge, if this wallet is its delegate wallet. */
    record StakeReport(String node, long stake, long reward) {}

    record Paid(String node, long amount) {}

    @ParentCommand
    private CommandContext context;

    @Command(name = "list", description = "List this wallet's stakes, and the rewards that it can collect.")
    void list(@Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            String id = client.ownerId();
            List<StakeReport> stakes = client.ledger().providers().stream()
                    .map(node -> stakeOf(node, id))
                    .filter(report -> report.stake() > 0 || report.reward() > 0)
                    .toList();
            output.result(stakes, stakes.stream().map(StakeCommand::describe).toList());
        }
    }

    @Command(name = "add", description = "Stake credits on a node.")
    void add(
            @Parameters(index = "0", paramLabel = "NODE", description = NODE) String name,
            @Parameters(
                            index = "1",
                            paramLabel = "CREDITS",
                            converter = Converters.Amount.class,
                            description = "Such as 100.")
                    long amount,
            @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            ProviderInfo node = client.provider(name);
            client.ownerClients()
                    .ledger()
                    .execute(new Input.StakePoolLock(node.role().providerType(), node.id()), amount);
            StakeReport report = stakeOf(client.provider(node.id().hex()), client.ownerId());
            output.result(report, List.of(describe(report)));
        }
    }

    @Command(
            name = "remove",
            description = "Take back the whole stake and its reward, if the rest covers the node's offers.")
    void remove(@Parameters(paramLabel = "NODE", description = NODE) String name, @Mixin Output output) {
        payOut(name, Input.StakePoolUnlock::new, output);
    }

    @Command(name = "collect", description = "Move this wallet's reward from a node to its balance.")
    void collect(@Parameters(paramLabel = "NODE", description = NODE) String name, @Mixin Output output) {
        payOut(name, Input.CollectReward::new, output);
    }

    private void payOut(String name, BiFunction<Integer, NodeId, Input> call, Output output) {
        try (NetworkClient client = context.connect()) {
            ProviderInfo node = client.provider(name);
            long amount = Json.parse(
                            client.ownerClients()
                                    .ledger()
                                    .execute(call.apply(node.role().providerType(), node.id())),
                            Outputs.Paid.class)
                    .amount();
            output.result(
                    new Paid(node.name(), amount),
                    List.of("Paid " + Coins.credits(amount) + " from " + node.name() + " into the wallet."));
        }
    }

    private static StakeReport stakeOf(ProviderInfo node, String walletId) {
        Stake stake = node.delegates().stream()
                .filter(found -> found.delegateId().equals(walletId))
                .findFirst()
                .orElse(new Stake(walletId, 0, 0));
        return new StakeReport(
                node.name(),
                stake.balance(),
                stake.reward() + (node.stakePoolSettings().delegateWallet().equals(walletId) ? node.reward() : 0));
    }

    private static String describe(StakeReport report) {
        return "%-13s %s staked, %s to collect"
                .formatted(report.node(), Coins.credits(report.stake()), Coins.text(report.reward()));
    }
}
