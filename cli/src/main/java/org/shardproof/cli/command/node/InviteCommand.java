package org.shardproof.cli.command.node;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.util.IPAddress;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.invitation.Token;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.node.InvitationClient;
import org.shardproof.client.tls.Certificates;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Urls;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.invitation.Invitation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "invite",
        description = "Print a token with which one machine joins this network, or one user connects to it.",
        footer = {
            "",
            "Run it on the ledger's server. A token works once, and for anybody who has it, so pass it on privately."
        })
public final class InviteCommand implements Runnable {
    private static final String COLUMNS = "%-12s  %-7s  %-25s  %s";
    private static final long DEFAULT_SIZE = 10L << 30;
    private static final long DEFAULT_SECONDS = Duration.ofDays(365).toSeconds();

    record Report(String token, String id, String expires) {}

    /** {@code state} is an invitation's, or "expired". {@code usedBy} is a wallet's id or a machine's address. */
    record Entry(String id, String kind, String state, String expires, Invitation.Terms terms, String usedBy) {}

    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Option(names = "--node", description = "For a machine, which gives it to 'join'.")
    private boolean node;

    @Option(names = "--user", description = "For a user, who gives it to 'connect'.")
    private boolean user;

    @Option(
            names = "--expires",
            paramLabel = "PERIOD",
            defaultValue = "7d",
            converter = Converters.Life.class,
            description = "How long the token can be used (default 7d).")
    private Duration life;

    @Option(names = "--note", paramLabel = "TEXT", description = "Whom it is for, as 'invite list' shows.")
    private String note = "";

    @Option(
            names = "--host",
            paramLabel = "NAME",
            description =
                    "The machine's host name (default: any at which it is reached, and that no other machine has).")
    private @Nullable String host;

    @Option(names = "--blobbers", paramLabel = "N", description = "The most that the machine may add (default 2).")
    private @Nullable Integer blobbers;

    @Option(
            names = "--validators",
            paramLabel = "N",
            description = "The most that it may add (default 1). More must be fewer than the network has.")
    private @Nullable Integer validators;

    @Option(
            names = "--size",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "The user's room (default 10GiB).")
    private @Nullable Long size;

    @Option(
            names = "--for",
            paramLabel = "PERIOD",
            converter = Converters.Period.class,
            description = "How long the user's credits keep that room full (default 365d).")
    private @Nullable Long seconds;

    @Override
    public void run() {
        Invitation.Terms terms = terms();
        try (NetworkClient client = context.connect()) {
            InvitationClient ledger =
                    InvitationClient.of(client.ledgerOperator().ledger());
            Token token = Token.of(client.contact(), terms);
            Entry made = entry(ledger.create(token.secret(), terms, life));
            output.progress(
                    "Invitation " + Formats.shortId(made.id()) + " is for " + grant(terms) + ". It works once, until "
                            + Formats.time(Instant.parse(made.expires())) + ", with: shardproof "
                            + (user ? "connect TOKEN" : "join TOKEN --url https://HOST:9400 --disk DIR"));
            output.result(new Report(token.text(), made.id(), made.expires()), List.of(token.text()));
        }
    }

    @Command(name = "list", description = "List the invitations, newest first.")
    void list(@Mixin Output listing) {
        try (NetworkClient client = context.connect()) {
            List<Entry> entries = InvitationClient.of(client.ledgerOperator().ledger()).list().stream()
                    .map(InviteCommand::entry)
                    .toList();
            listing.result(
                    entries,
                    Stream.concat(
                            Stream.of(
                                    entries.isEmpty()
                                            ? "There is no invitation."
                                            : COLUMNS.formatted("ID", "STATE", "EXPIRES", "FOR")),
                            entries.stream().map(InviteCommand::line)));
        }
    }

    @Command(name = "revoke", description = "End an invitation that has not been used.")
    void revoke(
            @Parameters(paramLabel = "ID", description = "The start of its id, or its token.") String typed,
            @Mixin Output result) {
        String start = Token.isMeant(typed)
                ? Invitation.idOf(Token.parse(typed).secret()).hex()
                : typed.strip().toLowerCase(Locale.ROOT);
        try (NetworkClient client = context.connect()) {
            InvitationClient ledger =
                    InvitationClient.of(client.ledgerOperator().ledger());
            List<Hash> matches = ledger.list().stream()
                    .map(Invitation::id)
                    .filter(id -> !start.isEmpty() && id.hex().startsWith(start))
                    .toList();
            ShardproofException.require(
                    matches.size() == 1,
                    ErrorCode.NOT_FOUND,
                    (matches.isEmpty() ? "no" : "more than one") + " invitation has an id that starts with '" + start
                            + "'; 'shardproof invite list' shows them");
            Entry revoked = entry(ledger.revoke(matches.get(0)));
            result.result(revoked, List.of(line(revoked)));
        }
    }

    private Invitation.Terms terms() {
        require(node != user, "give either --node or --user");
        if (user) {
            require(
                    host == null && blobbers == null && validators == null,
                    "--host, --blobbers and --validators go with --node");
            require(size == null || size > 0, "--size must be above 0");
            return new Invitation.Terms(
                    requireNonNullElse(size, DEFAULT_SIZE),
                    requireNonNullElse(seconds, DEFAULT_SECONDS),
                    "",
                    0,
                    0,
                    note);
        }
        require(size == null && seconds == null, "--size and --for go with --user");
        return new Invitation.Terms(
                0,
                0,
                host == null ? "" : hostIn(host.strip()),
                // As many as a default allocation can lose.
                requireNonNullElse(blobbers, Layout.DEFAULT.parity()),
                requireNonNullElse(validators, 1),
                note);
    }

    /** People give a whole address as well. */
    private static String hostIn(String typed) {
        String bare = IPAddress.isValidIPv6(typed) ? "[" + typed + "]" : typed;
        return Certificates.hostOf(Urls.parse("--host", typed.contains("://") ? typed : "https://" + bare));
    }

    private static Entry entry(Invitation invitation) {
        Optional<Invitation.Use> use = Optional.ofNullable(invitation.use());
        return new Entry(
                invitation.id().hex(),
                invitation.terms().isForUser() ? "user" : "node",
                invitation.hasExpired(Instant.now().getEpochSecond())
                        ? "expired"
                        : invitation.state().name().toLowerCase(Locale.ROOT),
                Instant.ofEpochSecond(invitation.expires()).toString(),
                invitation.terms(),
                use.map(Invitation.Use::machine)
                        .map(Invitation.Machine::url)
                        .or(() -> use.map(Invitation.Use::wallet))
                        .orElse(""));
    }

    private static String line(Entry entry) {
        return COLUMNS.formatted(
                        Formats.shortId(entry.id()),
                        entry.state(),
                        Formats.time(Instant.parse(entry.expires())),
                        grant(entry.terms()) + (entry.usedBy().isEmpty() ? "" : ", taken by " + entry.usedBy()) + "  "
                                + entry.terms().note())
                .strip();
    }

    private static String grant(Invitation.Terms terms) {
        return terms.isForUser()
                ? "a user with " + Formats.bytes(terms.size()) + " for " + Formats.period(terms.seconds())
                : (terms.host().isEmpty() ? "a machine" : terms.host()) + " with up to "
                        + Formats.count(terms.blobbers(), "blobber") + " and "
                        + Formats.count(terms.validators(), "validator");
    }

    private void require(boolean condition, String problem) {
        if (!condition) {
            throw new ParameterException(command.commandLine(), problem);
        }
    }
}
