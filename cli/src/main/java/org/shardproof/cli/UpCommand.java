package org.shardproof.cli;

import java.net.URI;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.shardproof.cli.local.NetworkSettings;
import org.shardproof.cli.local.Pace;
import org.shardproof.cli.local.RemoteLedger;
import org.shardproof.cli.local.RunningNetwork;
import org.shardproof.cli.local.UpOptions;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.HostInfo;
import org.shardproof.core.ledger.NodeInfo;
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
final class UpCommand implements Runnable {
    record Report(
            URI url,
            URI ledgerUrl,
            URI adminUrl,
            int port,
            int blobbers,
            int validators,
            Pace pace,
            long pid,
            List<String> unadmitted) {}

    @ParentCommand
    private Main main;

    @Mixin
    private Output output;

    @Mixin
    private ServerOptions server;

    @Option(names = "--systemd", description = "For the unit's ExecStart: start the server as the unit's own process.")
    private boolean asUnit;

    @Override
    public void run() {
        UpOptions options = server.options(main, "");
        if (asUnit) {
            // Staking is left to the operator's own 'up', which may be waiting to do it.
            report(main, main.network().upAsUnit(options, output::progress), List.of(), output);
        } else {
            start(main, options, output);
        }
    }

    static void start(Main main, UpOptions options, Output output) {

        RunningNetwork network = up(main, options, output);
        NetworkSettings settings = network.settings();
        List<HostInfo.Node> waiting = List.of();
        try (Session session = main.session()) {
            if (settings.hostsLedger()) {
                session.prepare();
            } else {
                waiting = unregistered(session, output);
            }
        }
        report(main, network, waiting, output);
    }

    private static void report(Main main, RunningNetwork network, List<HostInfo.Node> waiting, Output output) {
        NetworkSettings settings = network.settings();
        List<String> lines = new ArrayList<>(List.of(
                "The %s is up at %s: %s%s and %s, at %s pace."
                        .formatted(
                                settings.reach().isLocal() ? "network" : "server",
                                settings.url(),
                                settings.hostsLedger() ? "a ledger, " : "",
                                Figures.count(settings.blobbers(), "blobber"),
                                Figures.count(settings.validators(), "validator"),
                                network.pace().label()),
                "Console: " + settings.url() + "/console/ ('shardproof console' prints its password)"));

        if (!waiting.isEmpty()) {
            lines.add("Its nodes join once the ledger's operator has run:");
            waiting.forEach(node -> lines.add("  shardproof node admit " + node.id() + " --role "
                    + node.role().wire() + " --stake"));
        }
        output.result(
                new Report(
                        settings.url(),
                        URI.create(RemoteLedger.of(main.home(), settings).url()),
                        settings.adminUrl(),
                        settings.port(),
                        settings.blobbers(),
                        settings.validators(),
                        network.pace(),
                        network.pid(),
                        waiting.stream().map(HostInfo.Node::id).toList()),
                lines);
    }

    static RunningNetwork up(Main main, UpOptions options, Output output) {
        boolean hadWallet = Files.exists(main.home().ownerWallet());
        RunningNetwork network = main.network().up(options, output::progress);
        if (!hadWallet && Files.exists(main.home().ownerWallet())) {
            output.progress(WalletCommand.KEEP_THE_PHRASE);
        }
        return network;
    }

    /** A server that starts while its ledger is away has not failed. */
    private static List<HostInfo.Node> unregistered(Session session, Output output) {
        List<HostInfo.Node> hosted = session.host().info().nodes();
        try {
            Set<String> known =
                    session.ledger().nodes().stream().map(NodeInfo::id).collect(Collectors.toSet());
            return hosted.stream().filter(node -> !known.contains(node.id())).toList();
        } catch (ShardproofException e) {
            output.progress("Warning: " + e.getMessage() + "; the nodes keep trying.");
            return List.of();
        }
    }
}
