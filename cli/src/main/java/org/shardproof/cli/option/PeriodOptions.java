package org.shardproof.cli.option;

import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.TimeSpan;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A mixin that gives a command {@code --from} and {@code --to}. */
public final class PeriodOptions {
    /** Unix times, both included. */
    public record Range(long from, long to) {
        public boolean contains(long time) {
            return from <= time && time <= to;
        }
    }

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--from",
            paramLabel = "DATE",
            converter = Converters.Span.class,
            description = "From the start of this date, month or year in UTC, or from a time or an age such as 90d.")
    private @Nullable TimeSpan from;

    @Option(
            names = "--to",
            paramLabel = "DATE",
            converter = Converters.Span.class,
            description = "Up to the end of this one, so that it is included.")
    private @Nullable TimeSpan to;

    /** From 0, and to {@link Long#MAX_VALUE}, where an option is left out. */
    public Range range() {
        if (from != null && to != null && from.first().isAfter(to.last())) {
            throw new ParameterException(
                    command.commandLine(), "--from is " + from.first() + ", which is after --to, " + to.last());
        }
        return new Range(
                from == null ? 0 : Math.max(0, from.first().getEpochSecond()),
                to == null ? Long.MAX_VALUE : to.last().getEpochSecond());
    }
}
