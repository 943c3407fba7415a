package org.shardproof.cli.output;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RawNames;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever went wrong into one line on standard error, and an exit status. */
public final class ErrorReporter {
    private final PrintWriter err;
    private final boolean debug;

    public ErrorReporter(PrintWriter err, boolean debug) {
        this.err = err;
        this.debug = debug;
    }

    public int usage(ParameterException mistake) {
        String command = mistake.getCommandLine().getCommandSpec().qualifiedName();
        print(describeUsage(mistake) + "; see '" + command + " --help'");
        return ExitCode.USAGE;
    }

    public int failure(Throwable failure) {
        return failure(failure, Advice.NONE);
    }

    public int failure(Throwable failure, Advice advice) {
        print(describe(failure, advice));
        if (debug) {
            failure.printStackTrace(err);
        }
        return ExitCode.SOFTWARE;
    }

    public int failure(String message) {
        print(message);
        return ExitCode.SOFTWARE;
    }

    private void print(String message) {
        err.println("shardproof: " + RawNames.printable(message));
    }

    private static String describeUsage(ParameterException mistake) {
        if (mistake instanceof UnmatchedArgumentException unmatched
                && !unmatched.isUnknownOption()
                && !unmatched.getUnmatched().isEmpty()) {
            List<String> words = unmatched.getUnmatched();
            boolean wantsCommand = !mistake.getCommandLine().getSubcommands().isEmpty();
            return (wantsCommand ? "unknown command '" : "unexpected argument '") + words.get(0) + "'"
                    + unmatched.getSuggestions().stream()
                            .filter(any -> wantsCommand)
                            .findFirst()
                            .map(name -> ", but there is '" + name + "'")
                            .orElse("");
        }
        String message = String.valueOf(mistake.getMessage()).replaceFirst("^Error: ", "");
        return message.matches("(?s)[A-Z][a-z].*")
                ? Character.toLowerCase(message.charAt(0)) + message.substring(1)
                : message;
    }

    private static String describe(Throwable failure, Advice advice) {
        Throwable cause = failure.getCause();
        boolean wrapper = failure instanceof UncheckedIOException
                || failure instanceof CompletionException
                || failure instanceof ExecutionException;
        if (wrapper && cause != null) {
            return describe(cause, advice);
        } else if (failure instanceof ShardproofException expected) {
            return expected.getMessage()
                    + advice.on(expected).map(text -> "; " + text).orElse("");
        } else if (failure instanceof IOException io) {
            String action = io instanceof FileSystemException system ? "use " + system.getFile() : "read or write";
            return ShardproofException.io(action, io).getMessage();
        } else if (failure instanceof InvalidPathException path) {
            return "'" + path.getInput() + "' is not a valid path: " + path.getReason();
        } else if (failure instanceof OutOfMemoryError) {
            return "out of memory; allow more with SHARDPROOF_JAVA_OPTS, for example -Xmx1g";
        }
        return "internal error: " + failure + "; SHARDPROOF_DEBUG=1 shows where";
    }
}
