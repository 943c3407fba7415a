package org.shardproof.cli.option;

import java.time.Instant;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.output.Output;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A mixin that gives a list, newest first, {@code --limit} and {@code --offset}. */
public final class PageOptions {
    private static final int MOST = 100_000;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(names = "--limit", paramLabel = "N", description = "How many to show, 1 to " + MOST + ".")
    private @Nullable Integer limit;

    @Option(names = "--offset", paramLabel = "N", description = "How many of the newest to skip.")
    private int offset;

    public int limitOr(int usual) {
        if (limit != null && (limit < 1 || limit > MOST)) {
            throw new ParameterException(command.commandLine(), "--limit is from 1 to " + MOST);
        }
        return limit == null ? usual : limit;
    }

    public int offset() {
        if (offset < 0) {
            throw new ParameterException(command.commandLine(), "--offset cannot be negative");
        }
        return offset;
    }

    /**
     * Cuts a list that begins at the offset down to the limit, and says how to get the rest. That goes by the time of the
     * first that is left, so that newer ones do not shift the pages.
     */
    public <T> List<T> cut(List<T> found, int shown, ToLongFunction<T> time, Output output) {
        if (found.size() <= shown) {
            return found;
        }
        long next = time.applyAsLong(found.get(shown));
        long alike = found.stream()
                .limit(shown)
                .filter(item -> time.applyAsLong(item) == next)
                .count();
        output.progress("There are more. For the next ones, use "
                + (alike == shown || next == 0
                        ? "--offset " + (offset + (long) shown)
                        : "--to " + Instant.ofEpochSecond(next) + " --offset " + alike));
        return found.subList(0, shown);
    }
}
