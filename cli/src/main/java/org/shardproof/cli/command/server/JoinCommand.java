package org.shardproof.cli.command.server;

import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.ServerAddress;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.cli.invitation.Disks;
import org.shardproof.cli.invitation.Entrance;
import org.shardproof.cli.invitation.FirstContact;
import org.shardproof.cli.invitation.Joining;
import org.shardproof.cli.invitation.Token;
import org.shardproof.cli.option.LedgerOptions;
import org.shardproof.cli.output.Output;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.tls.Certificates;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "join",
        description = "Run blobbers and validators on this machine, for a ledger that runs elsewhere.",
        footer = {
            "",
            "With a token, the nodes are admitted and staked at once. If that is interrupted, run it again.",
            "From then on, 'up' and 'down' start and stop it.",
            "Run it again with only the address to follow a ledger that has moved."
        })
public final class JoinCommand implements Runnable {
    private static final int NAME_CHARS = 50;

    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Mixin
    private LedgerOptions address;

    @Mixin
    private ServerOptions server;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "This machine's name in the network, the first time (with a token: its host's)."
                    + " Its nodes are NAME-blobber-1 and so on.")
    private @Nullable String name;

    @Option(
            names = "--disk",
            paramLabel = "DIR",
            description = "Add a blobber that keeps its shards there. Give it once for each disk.")
    private List<Path> disks = new ArrayList<>();

    @Override
    public void run() {
        ShardproofException.require(
                name == null || !name.isBlank(), ErrorCode.INVALID_PARAMETERS, "--name cannot be empty");
        Home home = context.home();
        LedgerLocation.requireNoOwnLedger(home);
        Optional<Token> token = address.token(output).map(given -> given.requireFor(false));
        Disks added = Disks.of(home, disks);
        UpOptions options = options(token, added);
        Optional<Joining> joining = token.map(given -> new Joining(given, output::progress));
        try (Parallel parallel = new Parallel()) {
            Entrance entrance =
                    token.map(given -> address.find(home, given, parallel)).orElseGet(() -> byAddress(parallel));
            ShardproofException.require(
                    !options.address().url().isEmpty()
                            || entrance.ledger().url().matches("https?://(127\\.0\\.0\\.1|localhost)[:/].*"),
                    ErrorCode.INVALID_PARAMETERS,
                    "other machines must be able to reach this one; add --url and --listen");
            NetworkSettings settings = context.network().settingsWith(options);
            added.check(settings, output::progress);
            LedgerLocation.read(home)
                    .filter(former -> !former.key().equals(entrance.ledger().key()))
                    .ifPresent(former -> output.progress(
                            "The new ledger takes over these blobbers' allocations once its operator has run: shardproof ledger adopt "
                                    + former.key()));
            joining.ifPresentOrElse(
                    invited ->
                            invited.claim(entrance, settings, context.network().isRunning()),
                    entrance::keep);
            added.link(settings);
        }
        UpCommand.start(context, options, output, client -> joining.ifPresent(invited -> invited.finish(client)));
    }

    private Entrance byAddress(Parallel parallel) {
        Entrance entrance = address.find(context.home(), FirstContact.at(context.home(), address.url()), parallel);
        entrance.confirm(address.key(), List::of);
        return entrance;
    }

    /** A new server takes from the token what was not given. */
    private UpOptions options(Optional<Token> token, Disks added) {
        Optional<Token> first = token.filter(any -> context.network().settings().isEmpty());
        String url = first.map(Token::host)
                .filter(host -> !host.isEmpty() && server.url().isEmpty())
                .map(host -> "https://" + (host.contains(":") ? "[" + host + "]" : host) + ":"
                        + NetworkSettings.DEFAULTS.port())
                .orElse(server.url());
        ServerAddress asked = new ServerAddress(url, "", "");
        String named = name != null ? name : first.isPresent() ? nameFor(asked) : "";
        if (named.isEmpty() && context.network().settings().isEmpty()) {
            throw new ParameterException(
                    command.commandLine(),
                    "missing required option: " + (first.isPresent() ? "'--url=URL'" : "'--name=NAME'"));
        }
        UpOptions given = server.options(context, named);
        boolean servesTls = first.filter(any -> asked.isExposed() && asked.url().startsWith("https:"))
                .filter(invited -> !invited.contact().authority().isEmpty()
                        || context.home().tls().hasGiven())
                .isPresent();
        String listen = given.address().listen().isEmpty() && servesTls
                ? "0.0.0.0"
                : given.address().listen();
        return ServerOptions.checked(
                command,
                () -> new UpOptions(
                        given.port(),
                        Optional.ofNullable(given.blobbers())
                                .or(() -> Optional.of(added.blobbers()).filter(any -> !disks.isEmpty()))
                                .or(() -> first.map(invited -> Math.min(1, invited.blobbers())))
                                .orElse(null),
                        Optional.ofNullable(given.validators())
                                .or(() -> first.map(invited -> Math.min(1, invited.validators())))
                                .orElse(null),
                        given.fast(),
                        given.heap(),
                        new ServerAddress(
                                url.isEmpty() ? given.address().url() : url,
                                listen,
                                given.address().name()),
                        null));
    }

    private static String nameFor(ServerAddress address) {
        String host = address.url().isEmpty()
                ? ""
                : Certificates.hostOf(URI.create(address.url())).replace(':', '-');
        return host.substring(0, Math.min(NAME_CHARS, host.length()));
    }
}
