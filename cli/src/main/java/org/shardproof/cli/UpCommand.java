package org.shardproof.cli;

import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.local.NetworkSettings;
import org.shardproof.cli.local.Pace;
import org.shardproof.cli.local.RunningNetwork;
import org.shardproof.cli.local.UpOptions;
import org.shardproof.core.ShardproofException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "up",
        description = "Start or resume the local network, and return when it serves.",
        footer = {
            "",
            "The port and the counts are remembered. Counts can grow later, but not shrink.",
            "State lives in SHARDPROOF_HOME (default ~/.shardproof).",
            "SHARDPROOF_SERVER_HEAP sets the server's heap (default 1g)."
        })
final class UpCommand implements Runnable {
    record Report(URI url, URI ledgerUrl, URI adminUrl, int port, int blobbers, int validators, Pace pace, long pid) {}

    @ParentCommand
    private Main main;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Option(names = "--blobbers", paramLabel = "N", description = "Storage nodes, 2 to 64 (default 8).")
    private @Nullable Integer blobbers;

    @Option(names = "--validators", paramLabel = "N", description = "Validators, 1 to 64 (default 4).")
    private @Nullable Integer validators;

    @Option(names = "--port", paramLabel = "P", description = "Take ports P to P+9 on 127.0.0.1 (default 9400).")
    private @Nullable Integer port;

    @Option(names = "--fast", description = "Shorten periods and grace times to seconds, until the next 'down'.")
    private boolean fast;

    @Override
    public void run() {
        UpOptions options = options(main, command, port, blobbers, validators, fast);
        RunningNetwork network = main.network().up(options, output::progress);
        try (Session session = main.session()) {
            session.prepare();
        }
        NetworkSettings settings = network.settings();
        output.result(
                new Report(
                        settings.url(),
                        settings.ledgerUrl(),
                        settings.adminUrl(),
                        settings.port(),
                        settings.blobbers(),
                        settings.validators(),
                        network.pace(),
                        network.pid()),
                List.of(
                        "The network is up at %s: a ledger, %d blobbers and %d validator%s, at %s pace."
                                .formatted(
                                        settings.url(),
                                        settings.blobbers(),
                                        settings.validators(),
                                        settings.validators() == 1 ? "" : "s",
                                        network.pace().label()),
                        "Payara's admin console: " + settings.adminUrl()));
    }

    static UpOptions options(
            Main main,
            CommandSpec command,
            @Nullable Integer port,
            @Nullable Integer blobbers,
            @Nullable Integer validators,
            boolean fast) {
        try {
            return new UpOptions(
                    port,
                    blobbers,
                    validators,
                    fast,
                    main.variable("SHARDPROOF_SERVER_HEAP").orElse(null));
        } catch (ShardproofException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
    }
}
