package org.shardproof.cli.command.server;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.ServerAddress;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.cli.invitation.Entrance;
import org.shardproof.cli.invitation.Joining;
import org.shardproof.cli.local.LocalNetwork;
import org.shardproof.cli.option.LedgerOptions;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.transaction.Input;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "relocate",
        description = "Move this home's server to another address, and tell the ledger where its nodes are.",
        footer = {"", "On a new machine, copy the whole home there first. If a step fails, run it again."})
public final class RelocateCommand implements Runnable {
    record Report(URI url, List<String> moved) {}

    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Option(names = "--url", paramLabel = "URL", description = "The new address, such as https://host:9400.")
    private String url = "";

    @Option(names = "--listen", paramLabel = "IP", description = "As for 'up'.")
    private String listen = "";

    @Option(names = "--port", paramLabel = "P", description = "Take ports P to P+9 (default: the URL's).")
    private @Nullable Integer port;

    @Option(
            names = "--token",
            paramLabel = "TOKEN",
            description =
                    "From 'shardproof invite --node', if the ledger is to issue a certificate for a new host name.")
    private @Nullable String token;

    @Override
    public void run() {
        UpOptions asked = ServerOptions.checked(
                command,
                () -> new UpOptions(
                        port,
                        null,
                        null,
                        false,
                        ServerOptions.heap(context),
                        new ServerAddress(url, listen, ""),
                        null));
        LocalNetwork network = context.network();
        Optional<Joining> joining = Optional.ofNullable(token)
                .map(typed -> new Joining(LedgerOptions.tokenIn(typed, output).requireFor(false), output::progress));
        joining.ifPresent(invited -> network.settings().ifPresent(present -> {
            try (Parallel parallel = new Parallel()) {
                invited.claim(
                        Entrance.of(network.home(), invited.token(), false, parallel),
                        present.at(asked.address(), port),
                        network.isRunning());
            }
        }));
        boolean changed = network.setAddress(asked.address(), port);
        ShardproofException.require(
                !changed || !network.usesOwnPayara(),
                ErrorCode.NOT_RUNNING,
                "the new address is stored; stop the domain, run 'shardproof prepare-domain', start it, and run this again");
        NetworkSettings settings = network.up(asked, output::progress).settings();
        List<String> moved;
        try (NetworkClient client = context.connect()) {
            moved = announce(client);
            joining.ifPresent(invited -> invited.finish(client));
        }
        List<String> lines = new ArrayList<>(List.of("The server is up at " + settings.url()
                + ", and the ledger has the new address of " + Formats.count(moved.size(), "node") + "."));
        if (settings.hostsLedger() && !settings.address().isLocal()) {
            lines.add("On every other server, run: shardproof join " + settings.url());
            lines.add("On every client, run: shardproof connect " + settings.url());
        }
        output.result(new Report(settings.url(), moved), lines);
    }

    /** Returns the names of the nodes whose address has changed. One that has yet to register will do so with the new one. */
    private static List<String> announce(NetworkClient client) {
        LedgerClient ledger = client.adminLedger();
        List<String> moved = new ArrayList<>();
        List<String> refused = new ArrayList<>();
        for (HostInfo.Node node : client.hostedNodes().all()) {
            Optional<ProviderInfo> known =
                    ledger.provider(node.id()).filter(old -> !old.url().equals(node.url()));
            if (known.isEmpty()) {
                continue;
            } else if (!known.get()
                    .stakePoolSettings()
                    .delegateWallet()
                    .equals(client.adminClients().wallet().id())) {
                refused.add(node.name());
                continue;
            }
            NodeSettings change = new NodeSettings(node.url(), null, null, null, null, null, false);
            ledger.execute(
                    node.role() == Role.BLOBBER
                            ? new Input.UpdateBlobberSettings(node.id(), change)
                            : new Input.UpdateValidatorSettings(node.id(), change));
            moved.add(node.name());
        }
        ShardproofException.require(
                refused.isEmpty(),
                ErrorCode.INVALID_OPERATION,
                "the ledger still has the old address of " + String.join(", ", refused)
                        + ", which only the delegate wallet can change; run this again with that --wallet");
        return moved;
    }
}
