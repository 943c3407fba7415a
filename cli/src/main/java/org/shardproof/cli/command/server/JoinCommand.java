package org.shardproof.cli.command.server;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.cli.option.LedgerOptions;
import org.shardproof.cli.output.Output;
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
        description = "Run a blobber or a validator on this machine, for a ledger that runs elsewhere.",
        footer = {
            "",
            "From then on, 'up' and 'down' start and stop it.",
            "Run it again with only the address to follow a ledger that has moved."
        })
public final class JoinCommand implements Runnable {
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
            description = "This machine's name in the network, the first time. Its nodes are NAME-blobber-1 and so on.")
    private @Nullable String name;

    @Override
    public void run() {
        ShardproofException.require(
                name == null || !name.isBlank(), ErrorCode.INVALID_PARAMETERS, "--name cannot be empty");
        if (name == null && context.network().settings().isEmpty()) {
            throw new ParameterException(command.commandLine(), "missing required option: '--name=NAME'");
        }
        UpOptions options = server.options(context, Objects.requireNonNullElse(name, ""));
        LedgerLocation ledger = address.find(context.home());
        ShardproofException.require(
                !options.address().url().isEmpty()
                        || ledger.url().matches("https?://(127\\.0\\.0\\.1|localhost)[:/].*"),
                ErrorCode.INVALID_PARAMETERS,
                "other machines must be able to reach this one; add --url and --listen");
        LedgerLocation.read(context.home())
                .filter(former -> !former.key().equals(ledger.key()))
                .ifPresent(former -> output.progress(
                        "The new ledger takes over these blobbers' allocations once its operator has run: shardproof ledger adopt "
                                + former.key()));
        ledger.write(context.home());
        UpCommand.start(context, options, output);
    }
}
