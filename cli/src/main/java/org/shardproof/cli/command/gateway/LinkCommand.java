package org.shardproof.cli.command.gateway;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.links.Link;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "link",
        description = "Print an address at which anybody with a browser can read a file or a directory.",
        footer = {"", "It works while 'shardproof serve' runs from this home."})
public final class LinkCommand implements Runnable {
    record Report(String url, String expires, RemotePath path) {}

    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Parameters(paramLabel = "REMOTE", arity = "0..1", description = "What the link leads to.")
    private @Nullable String remote;

    @Option(
            names = "--expires",
            paramLabel = "PERIOD",
            defaultValue = "7d",
            converter = Converters.Life.class,
            description = "Such as 15m, 12h or 30d (default 7d).")
    private Duration life;

    @Option(names = "--list", description = "List the links that are in force.")
    private boolean list;

    @Option(names = "--revoke", paramLabel = "URL", description = "End that link at once.")
    private @Nullable String revoke;

    @Override
    public void run() {
        if (Stream.of(remote != null, list, revoke != null)
                        .filter(given -> given)
                        .count()
                != 1) {
            throw new ParameterException(command.commandLine(), "give one of REMOTE, --list and --revoke");
        }
        if (remote != null) {
            RemotePath path = RemotePath.parse(remote);
            try (NetworkClient client = context.connectToRead()) {
                Storage storage = client.storageToRead();
                create(GatewayHome.of(context, storage), storage, path);
            }
        } else if (revoke != null) {
            revoke(revoke);
        } else {
            list(GatewayHome.toRead(context));
        }
    }

    private void list(GatewayHome home) {
        String base = base(home);
        List<Report> links =
                home.links().list().stream().map(link -> report(link, base)).toList();
        output.result(links, links.stream().map(link -> link.url() + "  until " + link.expires() + "  " + link.path()));
    }

    private void create(GatewayHome home, Storage storage, RemotePath path) {
        ShardproofException.require(
                storage.stat(path.text()).type() != Storage.Type.LINK,
                ErrorCode.INVALID_PARAMETERS,
                path + " is a symbolic link, which has nothing to download");
        Report report = report(home.links().create(path, life, ""), base(home));
        output.progress("Anybody with this link can read " + path + " until " + report.expires()
                + ", while 'shardproof serve' runs.");
        if (URI.create(report.url()).getHost().startsWith("127.")) {
            output.progress("It opens only on this machine. For others, serve with --listen and --browser-url.");
        }
        output.result(report, List.of(report.url()));
    }

    /** The address may be that of any page of the link, or just its token. */
    private void revoke(String url) {
        String token = url.strip().replaceFirst("[?#].*", "").replaceFirst(".*/", "");
        for (GatewayHome home : GatewayHome.all(context.home())) {
            Link link = home.links().find(token).orElse(null);
            if (link != null) {
                home.links().revoke(link);
                output.result(report(link, base(home)), List.of("Revoked the link to " + link.path() + "."));
                return;
            }
        }
        throw new ShardproofException(
                ErrorCode.NOT_FOUND, "no such link is in force; 'shardproof link --list' shows those that are");
    }

    private static String base(GatewayHome home) {
        String served = home.served().read().browserUrl();
        return served.isEmpty() ? "http://127.0.0.1:" + (ServeOptions.DEFAULT_PORT + 1) : served;
    }

    private static Report report(Link link, String base) {
        return new Report(link.url(base), Instant.ofEpochSecond(link.expires()).toString(), link.path());
    }
}
