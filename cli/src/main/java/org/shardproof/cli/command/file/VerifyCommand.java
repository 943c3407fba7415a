package org.shardproof.cli.command.file;

import java.util.Map;
import java.util.Stack;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.RateOption;
import org.shardproof.cli.option.StaleOption;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.TransferProgress;
import org.shardproof.client.Checks;
import org.shardproof.client.Verification;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.TypeConversionException;

@Command(
        name = "verify",
        description =
                "Check that every blobber holds its shards, by a sample of every block or by reading them all, and have what is"
                        + " damaged repaired. An interrupted verify continues when it is run again.")
public final class VerifyCommand implements Callable<Integer> {
    private static final String ALL = "100%";
    private static final Pattern PERCENT = Pattern.compile("\\s*(-?[0-9]*[.,]?[0-9]+)\\s*(%?)\\s*");

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Mixin
    private RateOption rate;

    @Mixin
    private StaleOption stale;

    @Parameters(
            arity = "0..1",
            paramLabel = "REMOTE",
            description = "A directory or a file (default: all that is stored, with its history).")
    private @Nullable String remote;

    @Option(
            names = "--read",
            arity = "0..1",
            paramLabel = "PERCENT",
            fallbackValue = ALL,
            preprocessor = NoPath.class,
            converter = Percent.class,
            description =
                    "Fetch and check every byte of every slot. With 10%%, do so for the tenth that was read longest ago.")
    private @Nullable Double percent;

    @Option(
            names = "--at",
            paramLabel = "WHEN",
            description = "Check an earlier version: its number or name, a date or time, or an age such as 2d.")
    private @Nullable String when;

    @Override
    public Integer call() {
        long started = System.nanoTime();
        Verification result;
        try (NetworkClient client = context.connectToRead();
                TransferProgress progress = output.transfer(percent == null ? "Sampled" : "Read")) {
            rate.applyTo(client.owner());
            stale.applyTo(client.owner());
            Checks checks = ReadOptions.at(client.storageToRead(), when, output).checks();
            result = percent == null ? checks.sample(remote, progress) : checks.read(remote, percent, progress);
        }
        output.result(result, VerifyReport.lines(result, Formats.secondsSince(started)));
        return result.sound() ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    /** Leaves the path in {@code --read /photos} to REMOTE. */
    static final class NoPath implements IParameterPreprocessor {
        @Override
        @SuppressWarnings("JdkObsolete") // It is picocli's choice.
        public boolean preprocess(
                Stack<String> arguments, CommandSpec command, ArgSpec option, Map<String, Object> info) {
            if (" ".equals(info.get("separator"))
                    && !arguments.isEmpty()
                    && !PERCENT.matcher(arguments.peek()).matches()) {
                arguments.push(ALL);
            }
            return false;
        }
    }

    static final class Percent implements ITypeConverter<Double> {
        @Override
        public Double convert(String typed) {
            Matcher parts = PERCENT.matcher(typed);
            double percent = parts.matches() && !parts.group(2).isEmpty()
                    ? Double.parseDouble(parts.group(1).replace(',', '.'))
                    : 0;
            if (percent <= 0 || percent > 100) {
                throw new TypeConversionException(
                        "'" + typed + "' is not a percentage up to 100%, such as 10%; a path may start with /");
            }
            return percent;
        }
    }
}
