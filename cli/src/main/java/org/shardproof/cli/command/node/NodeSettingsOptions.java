package org.shardproof.cli.command.node;

import org.jspecify.annotations.Nullable;
import org.shardproof.cli.option.Converters;
import org.shardproof.core.ledger.node.NodeSettings;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options of {@code node set}. */
final class NodeSettingsOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--capacity",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "The most that can be allocated, such as 4TiB.")
    private @Nullable Long capacity;

    @Option(
            names = "--read-price",
            paramLabel = "CREDITS",
            converter = Converters.Amount.class,
            description = "For reading a GiB: 0 to 7.")
    private @Nullable Long readPrice;

    @Option(
            names = "--write-price",
            paramLabel = "CREDITS",
            converter = Converters.Amount.class,
            description = "For keeping a GiB 30 days: 0.001 to 7.")
    private @Nullable Long writePrice;

    @Option(
            names = "--max-offer-duration",
            paramLabel = "PERIOD",
            converter = Converters.Period.class,
            description = "How long an allocation keeps the prices that it got, such as 744h.")
    private @Nullable Long maxOfferSeconds;

    @Option(
            names = "--min-stake",
            paramLabel = "CREDITS",
            converter = Converters.Amount.class,
            description = "The least that one wallet can stake.")
    private @Nullable Long minStake;

    @Option(
            names = "--max-stake",
            paramLabel = "CREDITS",
            converter = Converters.Amount.class,
            description = "The most that one wallet can stake.")
    private @Nullable Long maxStake;

    @Option(names = "--delegates", paramLabel = "N", description = "How many wallets can stake: 1 to 200.")
    private @Nullable Integer delegates;

    @Option(
            names = "--service-charge",
            paramLabel = "RATIO",
            converter = Converters.Ratio.class,
            description = "The node's own part of each reward: 0 to 1, or such as 10%%.")
    private @Nullable Double serviceCharge;

    @Option(names = "--url", paramLabel = "URL", description = "Where others reach the node.")
    private String url = "";

    @Option(
            names = "--failure-domain",
            paramLabel = "NAME",
            description = "Shared by nodes that may fail together (default: the URL's host).")
    private @Nullable String failureDomain;

    @Option(
            names = "--not-available",
            arity = "0..1",
            fallbackValue = "true",
            paramLabel = "true|false",
            description = "Take no new slots; =false undoes it.")
    private @Nullable Boolean notAvailable;

    @Option(
            names = "--delegate-wallet",
            paramLabel = "ID",
            converter = Converters.Id.class,
            description = "Hand the settings and the service charge to this wallet.")
    private String delegateWallet = "";

    NodeSettings change() {
        NodeSettings.Terms terms = new NodeSettings.Terms(readPrice, writePrice, maxOfferSeconds);
        NodeSettings.StakePool pool =
                new NodeSettings.StakePool(delegateWallet, minStake, maxStake, delegates, serviceCharge);
        NodeSettings change = new NodeSettings(
                url.strip(),
                failureDomain == null ? null : failureDomain.strip(),
                terms.equals(NodeSettings.Terms.UNCHANGED) ? null : terms,
                capacity,
                pool,
                notAvailable,
                false);
        if (change.equals(new NodeSettings("", null, null, null, NodeSettings.StakePool.UNCHANGED, null, false))) {
            throw new ParameterException(command.commandLine(), "name a setting to change");
        }
        return change;
    }
}
