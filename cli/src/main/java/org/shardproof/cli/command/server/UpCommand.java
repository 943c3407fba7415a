package org.shardproof.cli.command.server;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.command.wallet.WalletCommand;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.Pace;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.cli.local.RunningNetwork;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.StandardStreams;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.reply.Alert;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "up",
        description = "Start or resume this home's server, and return when it serves.",
        footer = {
            "",
            "The port and the counts are remembered. Counts can grow later, but not shrink.",
            "State lives in SHARDPROOF_HOME (default ~/.shardproof).",
            "SHARDPROOF_SERVER_HEAP sets the server's heap (at first 1g), which is remembered too.",
            "Once the systemd unit has run the server, this command has systemd start it."
        })
public final class UpCommand implements Runnable {
    record Report(
            URI url,
            URI ledgerUrl,
            URI adminUrl,
            int port,
            int blobbers,
            int validators,
            Pace pace,
            long pid,
            List<NodeId> unadmitted) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Mixin
    private ServerOptions server;

    @Option(names = "--systemd", description = "For the unit's ExecStart: start the server as the unit's own process.")
    private boolean asUnit;

    @Option(
            names = "--phrase",
            paramLabel = "FILE",
            description =
                    "For a ledger that replaces a lost one: what 'ledger phrase' printed there, or - for standard input."
                            + " The network's certificates then stay valid.")
    private @Nullable Path phrase;

    @Override
    public void run() {
        UpOptions options = server.options(context, "");
        if (phrase != null) {
            inherit(phrase);
        }
        if (asUnit) {
            // Staking is left to the operator's own 'up', which may be waiting to do it.
            report(context, context.network().upAsUnit(options, output::progress), List.of(), output);
        } else {
            start(context, options, output, client -> {});
        }
    }

    private void inherit(Path source) {
        Home home = context.home();
        Wallet wallet = StandardStreams.wallets(source, output).stream()
                .filter(candidate -> candidate.publicKey().scheme() == Scheme.ED25519)
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.INVALID_PARAMETERS, "--phrase takes what 'shardproof ledger phrase' printed"));
        if (Files.exists(home.operatorWallet()) || Files.exists(home.root().resolve(BackupKey.INHERITED))) {
            ShardproofException.require(
                    BackupKey.in(home.root()).wallet().id().equals(wallet.id()),
                    ErrorCode.INVALID_OPERATION,
                    home.root() + " has a phrase of its own; set SHARDPROOF_HOME to a new directory");
        } else {
            home.create();
            WalletFile.create(home.root().resolve(BackupKey.INHERITED), wallet);
        }
    }

    /** {@code joining} is for a server of another's ledger, once it serves. */
    static void start(CommandContext context, UpOptions options, Output output, Consumer<NetworkClient> joining) {

        RunningNetwork network = up(context, options, output);
        NetworkSettings settings = network.settings();
        List<HostInfo.Node> waiting = List.of();
        try (NetworkClient client = context.connect()) {
            if (settings.hostsLedger()) {
                Provisioning.run(client, settings);
                warnings(client).forEach(warning -> output.progress("Warning: " + warning + "."));
            } else {
                joining.accept(client);
                waiting = unregistered(client, output);
            }
        }
        report(context, network, waiting, output);
    }

    private static List<String> warnings(NetworkClient client) {
        return Stream.concat(
                        client.hostedNodes().lostKeys().stream(),
                        client.ledger().status(client.operatorClients().wallet().id()).alerts().stream()
                                .filter(alert -> alert.kind() == Alert.Kind.LEDGER_RESTORED)
                                .map(Alert::message))
                .toList();
    }

    private static void report(
            CommandContext context, RunningNetwork network, List<HostInfo.Node> waiting, Output output) {
        NetworkSettings settings = network.settings();
        List<String> lines = new ArrayList<>(List.of(
                "The %s is up at %s: %s%s and %s, at %s pace."
                        .formatted(
                                settings.address().isLocal() ? "network" : "server",
                                settings.url(),
                                settings.hostsLedger() ? "a ledger, " : "",
                                Formats.count(settings.blobbers(), "blobber"),
                                Formats.count(settings.validators(), "validator"),
                                network.pace().label()),
                "Console: " + settings.url() + "/console/ ('shardproof console' prints its password)"));

        if (settings.hostsLedger() && !settings.address().isLocal()) {
            lines.add("'shardproof invite --node' lets a partner's machine in, and 'shardproof invite --user' a user.");
        }
        if (!waiting.isEmpty()) {
            lines.add("Its nodes join once the ledger's operator has run:");
            waiting.forEach(node -> lines.add("  shardproof node admit " + node.name() + " --stake    # " + node.id()));
        }
        output.result(
                new Report(
                        settings.url(),
                        URI.create(LedgerLocation.of(context.home(), settings).url()),
                        settings.adminUrl(),
                        settings.port(),
                        settings.blobbers(),
                        settings.validators(),
                        network.pace(),
                        network.pid(),
                        waiting.stream().map(HostInfo.Node::id).toList()),
                lines);
    }

    public static RunningNetwork up(CommandContext context, UpOptions options, Output output) {
        boolean hadWallet = Files.exists(context.home().ownerWallet());
        boolean hadLedger = Files.exists(context.home().nodeWallet(NetworkSettings.LEDGER));
        RunningNetwork network = context.network().up(options, output::progress);
        if (!hadLedger
                && network.settings().hostsLedger()
                && !network.settings().address().isLocal()) {
            output.progress(
                    "Other servers keep encrypted backups of the ledger. Write down what 'shardproof ledger phrase' prints, which opens them.");
        }
        if (!hadWallet && Files.exists(context.home().ownerWallet())) {
            output.progress(WalletCommand.PHRASE_REMINDER);
        }
        return network;
    }

    /** An unreachable ledger is only a warning here, because the server itself has started. */
    private static List<HostInfo.Node> unregistered(NetworkClient client, Output output) {
        List<HostInfo.Node> hosted = client.hostedNodes().all();
        try {
            Set<NodeId> known =
                    client.ledger().providers().stream().map(ProviderInfo::id).collect(Collectors.toSet());
            return hosted.stream().filter(node -> !known.contains(node.id())).toList();
        } catch (ShardproofException e) {
            output.progress("Warning: " + e.getMessage() + "; the nodes keep trying.");
            return List.of();
        }
    }
}
