package org.shardproof.cli.command.server;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.ServerAddress;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.core.ShardproofException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A mixin for the commands that set a server up. */
public final class ServerOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(names = "--blobbers", paramLabel = "N", description = "Storage nodes, up to 64 (default 8, or 1 for join).")
    private @Nullable Integer blobbers;

    @Option(
            names = "--validators",
            paramLabel = "N",
            description = "Validators, up to 64 (default 4, or none for join).")
    private @Nullable Integer validators;

    @Option(names = "--port", paramLabel = "P", description = "Take ports P to P+9 (default: the URL's, or 9400).")
    private @Nullable Integer port;

    @Option(
            names = "--url",
            paramLabel = "URL",
            description = "The address at which other machines reach this one, such as https://host:9400.")
    private String url = "";

    @Option(
            names = "--listen",
            paramLabel = "IP",
            description =
                    "Bind port P to this address (default 127.0.0.1, or 0.0.0.0 for join with a token). Any but loopback needs an https --url.")
    private String listen = "";

    @Option(names = "--fast", description = "Shorten periods and grace times to seconds, until the next 'down'.")
    private boolean fast;

    /** {@code name} is empty unless the server joins a ledger. */
    UpOptions options(CommandContext context, String name) {
        ServerAddress stored =
                context.network().settings().map(NetworkSettings::address).orElse(ServerAddress.LOCAL);
        return checked(
                command,
                () -> new UpOptions(
                        port,
                        blobbers,
                        validators,
                        fast,
                        heap(context),
                        new ServerAddress(
                                url.isEmpty() ? stored.url() : url, listen, name.isEmpty() ? stored.name() : name),
                        null));
    }

    /** Empty unless it was given. */
    String url() {
        return url;
    }

    public static @Nullable String heap(CommandContext context) {
        return context.variable("SHARDPROOF_SERVER_HEAP").orElse(null);
    }

    public static UpOptions checked(CommandSpec command, Supplier<UpOptions> options) {
        try {
            return options.get();
        } catch (ShardproofException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
    }
}
