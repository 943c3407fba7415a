package org.shardproof.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.local.Distribution;
import org.shardproof.cli.local.Home;
import org.shardproof.cli.local.LocalNetwork;
import org.shardproof.core.Background;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.io.Json;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** The entry point. Exit status is 0 for success, 1 for a failed operation or check, and 2 for bad usage. */
@Command(
        name = "shardproof",
        description = "Keeps files on machines that nobody fully trusts.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = ScopeType.INHERIT)
public final class Main {
    private static final List<Class<?>> COMMANDS = List.of(
            DemoCommand.class,
            UpCommand.class,
            DownCommand.class,
            ConnectCommand.class,
            JoinCommand.class,
            ConsoleCommand.class,
            DoctorCommand.class,
            PutCommand.class,
            GetCommand.class,
            SyncCommand.class,
            ListCommand.class,
            StatCommand.class,
            EditCommand.Mkdir.class,
            EditCommand.Remove.class,
            EditCommand.Move.class,
            EditCommand.Copy.class,
            EditCommand.Undo.class,
            ShareCommand.class,
            UnshareCommand.class,
            SharesCommand.class,
            WalletCommand.class,
            AllocationCommand.class,
            StakeCommand.class,
            WhereCommand.class,
            InspectCommand.class,
            StatusCommand.class,
            ChallengeCommand.class,
            ChallengesCommand.class,
            LedgerCommand.class,
            NodeCommand.class,
            RepairCommand.class,
            ScrubCommand.class,
            DrillCommand.class,
            EncodeCommand.class,
            DecodeCommand.class,
            VerifyProofCommand.class,
            VerifyCertificateCommand.class,
            PrepareDomainCommand.class,
            CompletionCommand.class);

    private final Map<String, String> environment;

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
            description = "Use this allocation instead of the wallet's oldest. The start of its id is enough.")
    private @Nullable String allocation;

    Main(Map<String, String> environment) {
        this.environment = environment;
    }

    public static void main(String[] arguments) {
        prepareInBackground();
        // Not System.out, which follows the locale and hides write errors.
        PrintWriter out = new PrintWriter(new StandardOutput(), true, UTF_8);
        PrintWriter err = new PrintWriter(new FileOutputStream(FileDescriptor.err), true, UTF_8);
        System.exit(run(System.getenv(), out, err, arguments));
    }

    /** Nearly every command needs these, and another core can set them up while the arguments are parsed. */
    private static void prepareInBackground() {
        Background.run("prepare", () -> Json.parse(Json.bytes(new ErrorBody("", Hashes.sha3(""))), ErrorBody.class));
    }

    /** Runs one command and returns its exit status. */
    public static int run(Map<String, String> environment, PrintWriter out, PrintWriter err, String... arguments) {
        Main main = new Main(environment);
        boolean debug = main.variable("SHARDPROOF_DEBUG").filter("1"::equals).isPresent();
        ErrorReporter errors = new ErrorReporter(err, debug);
        int status;
        try {
            status = main.commandLine(arguments.length == 0 ? "" : arguments[0])
                    .setExecutionStrategy(parsed -> {
                        parsed.asCommandLineList().stream()
                                .filter(CommandLine::isUsageHelpRequested)
                                .forEach(Examples::addTo);
                        return new CommandLine.RunLast().execute(parsed);
                    })
                    .setOut(out)
                    .setErr(err)
                    .setParameterExceptionHandler((e, given) -> errors.usage(e))
                    .setExecutionExceptionHandler((e, command, parsed) -> errors.failure(e))
                    .execute(arguments);
        } catch (VirtualMachineError | LinkageError | AssertionError e) {
            status = errors.failure(e);
        }
        if (out.checkError() && status == ExitCode.OK) {
            status = errors.failure("cannot write to standard output");
        }
        if (debug && ReedSolomon.vectorBytes() > 0) {
            err.println("The vector kernel coded " + Figures.bytes(ReedSolomon.vectorBytes()) + " in "
                    + ReedSolomon.vectorNanos() / 1_000_000 + " ms");
        }
        err.flush();
        return status;
    }

    /** Modelling every command takes half a second, which one that is named first can spare. */
    CommandLine commandLine(String first) {
        CommandLine root = new CommandLine(this);
        COMMANDS.stream()
                .filter(type -> type != CompletionCommand.class
                        && type.getAnnotation(Command.class).name().equals(first))
                .findFirst()
                .<List<Class<?>>>map(List::of)
                .orElse(COMMANDS)
                .forEach(root::addSubcommand);
        // One lambda each: two alike of an interface as old as picocli's crash JDK 17 when it makes the class archive.
        ITypeConverter<Integer> ints = Typed::intValue;
        ITypeConverter<Long> longs = Typed::longValue;
        return root.setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(Path.class, Main::localPath)
                .registerConverter(int.class, ints)
                .registerConverter(Integer.class, ints)
                .registerConverter(long.class, longs)
                .registerConverter(Long.class, longs);
    }

    /** Java reads an empty path as the current directory, so a script's unset variable would store or overwrite it. */
    private static Path localPath(String text) {
        if (text.isEmpty()) {
            throw new TypeConversionException("the path is empty");
        }
        return Path.of(text);
    }

    /** An environment variable; an empty one counts as unset. */
    Optional<String> variable(String name) {
        return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
    }

    Home home() {
        return Home.fromEnvironment(environment);
    }

    Path wallet() {
        return wallet == null ? home().ownerWallet() : wallet;
    }

    /** For a wallet that is made now. */
    Scheme newScheme() {
        return Objects.requireNonNullElse(scheme, Scheme.ED25519);
    }

    Recovery recovery() {
        return new Recovery(scheme, command.commandLine().getErr()::println);
    }

    Session session() {
        return new Session(network(), wallet, allocation, recovery(), this::warn);
    }

    private void warn(String line) {
        PrintWriter err = command.commandLine().getErr();
        err.println(Output.printable(line));
        err.flush();
    }

    LocalNetwork network() {
        return new LocalNetwork(home(), Distribution.locate());
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Main.class.getPackage().getImplementationVersion();
            return new String[] {"shardproof " + Objects.requireNonNullElse(version, "(not packaged)")};
        }
    }
}
