package org.shardproof.cli.context;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.local.LocalNetwork;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.payara.Distribution;
import org.shardproof.client.objects.evidence.KnownAllocations;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.RawNames;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** The top-level command. Every other command gets it as its parent, for the global options and the environment. */
@Command(
        name = "shardproof",
        description = "Keeps files on machines that nobody fully trusts.",
        mixinStandardHelpOptions = true,
        versionProvider = CommandContext.Version.class,
        scope = ScopeType.INHERIT)
public final class CommandContext {
    /** Runs a whole command line in this JVM, and returns its exit status. */
    public interface Program {
        int run(Map<String, String> environment, PrintWriter out, PrintWriter err, String... arguments);
    }

    private final Map<String, String> environment;
    private final Program program;

    @Spec
    private CommandSpec command;

    @Option(
            names = "--wallet",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            description = "Act as this wallet, or recovery phrase, instead of the home's wallet.json.")
    private @Nullable Path wallet;

    @Option(
            names = "--scheme",
            paramLabel = "SCHEME",
            scope = ScopeType.INHERIT,
            description =
                    "A recovery phrase's: ed25519 or bls0chain (default: the one that the network knows, or else ed25519).")
    private @Nullable Scheme scheme;

    @Option(
            names = "--allocation",
            paramLabel = "ID",
            scope = ScopeType.INHERIT,
            description = "Use this allocation instead of the wallet's default. The start of its id is enough.")
    private @Nullable String allocation;

    public CommandContext(Map<String, String> environment, Program program) {
        this.environment = environment;
        this.program = program;
    }

    /** For a command that runs others, in homes of its own. */
    public Program program() {
        return program;
    }

    /** An environment variable; an empty one counts as unset. */
    public Optional<String> variable(String name) {
        return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
    }

    public Home home() {
        return Home.fromEnvironment(environment);
    }

    public Path wallet() {
        return wallet == null ? home().ownerWallet() : wallet;
    }

    public boolean hasChosenAllocation() {
        return allocation != null;
    }

    /** For a wallet that is made now. */
    public Scheme newScheme() {
        return Objects.requireNonNullElse(scheme, Scheme.ED25519);
    }

    public WalletChooser walletChooser() {
        return new WalletChooser(scheme, command.commandLine().getErr()::println);
    }

    public NetworkClient connect() {
        return connect(false);
    }

    /** For a command that only reads files, and so can do without this home's server if blobbers run elsewhere. */
    public NetworkClient connectToRead() {
        return connect(true);
    }

    private NetworkClient connect(boolean toRead) {
        LocalNetwork network = network();
        Home home = network.home();
        LedgerLocation location = LedgerLocation.read(home)
                .orElseGet(() -> LedgerLocation.of(
                        home,
                        network.settings()
                                .filter(own -> toRead && knowsBlobbersBeyond(home, own))
                                .orElseGet(network::requireRunning)));
        return client(new Destination(home, location, null));
    }

    /** For a read with that ticket, from the network that it names unless the home's has the allocation. */
    public NetworkClient connectToShare(String ticket) {
        Optional<Visit> visit = Visit.of(ticket).filter(named -> !isAtHome(named));
        if (visit.isEmpty()) {
            return connectToRead();
        }
        ShardproofException.require(
                visit.get().isForAnyone() || Files.exists(wallet()),
                ErrorCode.INVALID_AUTHTICKET,
                "the ticket is for the wallet " + visit.get().ticket().clientId() + ", and " + wallet()
                        + " does not exist; name that wallet's file or phrase with --wallet");
        return client(new Destination(home(), LedgerLocation.of(visit.get().network()), visit.get()));
    }

    /** A ledger with another key may have adopted the allocation since the ticket was made, or only the one that it was recoded into. */
    private boolean isAtHome(Visit visit) {
        Optional<LedgerLocation> own = LedgerLocation.known(home());
        if (own.isEmpty() || own.get().key().equals(visit.network().key())) {
            return own.isPresent();
        }
        try (NetworkClient client = connect()) {
            AllocationId id = visit.ticket().allocationId();
            return client.ledger().allocations(visit.ticket().ownerId()).stream()
                    .anyMatch(one ->
                            one.id().equals(id) || one.lineage().earlier().contains(id));
        } catch (ShardproofException e) {
            return false;
        }
    }

    private NetworkClient client(Destination destination) {
        return new NetworkClient(network(), destination, wallet, allocation, walletChooser(), this::warn);
    }

    private static boolean knowsBlobbersBeyond(Home home, NetworkSettings own) {
        return new KnownAllocations(home.knownAllocations())
                .all().stream()
                        .flatMap(known -> known.blobbers().stream())
                        .anyMatch(blobber -> !blobber.url().startsWith(own.url() + "/"));
    }

    /** A command line that acts on the same home, wallet and allocation as this one, to be pasted into a shell. */
    public String commandLine(String... arguments) {
        List<String> words = new ArrayList<>(List.of(System.getProperty("shardproof.command", "shardproof")));
        words.addAll(List.of(arguments));
        if (wallet != null) {
            words.addAll(List.of("--wallet", wallet.toAbsolutePath().toString()));
        }
        if (scheme != null) {
            words.addAll(List.of("--scheme", scheme.wire()));
        }
        if (allocation != null) {
            words.addAll(List.of("--allocation", allocation.strip()));
        }
        return variable("SHARDPROOF_HOME")
                        .map(set -> "SHARDPROOF_HOME="
                                + Formats.shellQuoted(
                                        home().root().toAbsolutePath().toString()) + " ")
                        .orElse("")
                + words.stream().map(Formats::shellQuoted).collect(Collectors.joining(" "));
    }

    private void warn(String line) {
        PrintWriter err = command.commandLine().getErr();
        err.println(RawNames.printable(line));
        err.flush();
    }

    public LocalNetwork network() {
        return new LocalNetwork(home(), Distribution.locate());
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = CommandContext.class.getPackage().getImplementationVersion();
            return new String[] {"shardproof " + Objects.requireNonNullElse(version, "(not packaged)")};
        }
    }
}
