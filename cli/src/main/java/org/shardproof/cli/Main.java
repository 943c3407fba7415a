package org.shardproof.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Map;
import org.shardproof.cli.command.coding.DecodeCommand;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.home.HomeKind;
import org.shardproof.cli.output.Advice;
import org.shardproof.cli.output.ErrorReporter;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.StandardOutput;
import org.shardproof.cli.output.TransferProgress;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.ReedSolomon;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParseResult;

/** The entry point. Exit status is 0 for success, 1 for a failed operation or check, 2 for bad usage, and 3 for a transfer that left something out. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        WarmUp.start(arguments.length == 0 ? "" : arguments[0]);
        // Not System.out, which follows the locale and hides write errors.
        PrintWriter out = new StandardOutput(new FileOutputStream(FileDescriptor.out));
        PrintWriter err = new PrintWriter(new FileOutputStream(FileDescriptor.err), true, UTF_8);
        ClassArchive.ofLauncher()
                .filter(archive -> arguments.length > 0 && archive.shouldBeCreatedBy(arguments[0]))
                .ifPresent(archive -> create(archive, err));
        try {
            System.exit(run(System.getenv(), out, err, RawArguments.recover(arguments)));
        } catch (ShardproofException e) {
            System.exit(new ErrorReporter(err, false).failure(e));
        }
    }

    private static void create(ClassArchive archive, PrintWriter err) {
        if (TransferProgress.isTerminal()) {
            err.println("Preparing for quicker starts, once");
        }
        try {
            archive.create(ClassArchive.sameJvm());
        } catch (IOException e) {
            // Commands work without the archive, and the next transfer tries again.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Runs one command and returns its exit status. */
    public static int run(Map<String, String> environment, PrintWriter out, PrintWriter err, String... arguments) {
        CommandContext context = new CommandContext(environment, Main::run);
        boolean debug = context.variable("SHARDPROOF_DEBUG").filter("1"::equals).isPresent();
        ErrorReporter errors = new ErrorReporter(err, debug);
        int status;
        try {
            status = CommandTree.build(context, arguments.length == 0 ? "" : arguments[0])
                    .setOut(out)
                    .setErr(err)
                    .setParameterExceptionHandler((e, given) -> errors.usage(e))
                    .setExecutionExceptionHandler((e, command, parsed) -> errors.failure(e, advice(context, command)))
                    .execute(arguments);
        } catch (VirtualMachineError | LinkageError | AssertionError e) {
            status = errors.failure(e);
        }
        if (out.checkError() && status == ExitCode.OK) {
            status = errors.failure("cannot write to standard output");
        }
        if (debug && ReedSolomon.vectorBytes() > 0) {
            err.println("The vector kernel coded " + Formats.bytes(ReedSolomon.vectorBytes()) + " in "
                    + ReedSolomon.vectorNanos() / 1_000_000 + " ms");
        }
        err.flush();
        return status;
    }

    private static Advice advice(CommandContext context, CommandLine command) {
        if (command.getCommand() instanceof DecodeCommand) {
            return Advice.NONE;
        }
        ParseResult given = command.getParseResult();
        boolean shared = given.hasMatchedOption("--ticket")
                || given.hasMatchedOption("--ticket-file")
                || (command.getCommandSpec().findOption("--ticket") != null
                        && context.variable("SHARDPROOF_TICKET").isPresent());
        return new Advice(HomeKind.orEmpty(context.home()), shared);
    }
}
