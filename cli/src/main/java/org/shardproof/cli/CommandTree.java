package org.shardproof.cli;

import java.nio.file.Path;
import java.util.List;
import org.shardproof.cli.command.allocation.AllocationCommand;
import org.shardproof.cli.command.audit.ChallengeCommand;
import org.shardproof.cli.command.audit.ChallengesCommand;
import org.shardproof.cli.command.audit.InspectCommand;
import org.shardproof.cli.command.audit.VerifyCertificateCommand;
import org.shardproof.cli.command.audit.VerifyProofCommand;
import org.shardproof.cli.command.coding.DecodeCommand;
import org.shardproof.cli.command.coding.EncodeCommand;
import org.shardproof.cli.command.demo.DemoCommand;
import org.shardproof.cli.command.demo.DrillCommand;
import org.shardproof.cli.command.file.EditCommand;
import org.shardproof.cli.command.file.GetCommand;
import org.shardproof.cli.command.file.ListCommand;
import org.shardproof.cli.command.file.PutCommand;
import org.shardproof.cli.command.file.StatCommand;
import org.shardproof.cli.command.file.SyncCommand;
import org.shardproof.cli.command.file.WhereCommand;
import org.shardproof.cli.command.health.DoctorCommand;
import org.shardproof.cli.command.health.RepairCommand;
import org.shardproof.cli.command.health.ScrubCommand;
import org.shardproof.cli.command.health.StatusCommand;
import org.shardproof.cli.command.node.LedgerCommand;
import org.shardproof.cli.command.node.NodeCommand;
import org.shardproof.cli.command.server.ConsoleCommand;
import org.shardproof.cli.command.server.DownCommand;
import org.shardproof.cli.command.server.JoinCommand;
import org.shardproof.cli.command.server.PrepareDomainCommand;
import org.shardproof.cli.command.server.UpCommand;
import org.shardproof.cli.command.share.ShareCommand;
import org.shardproof.cli.command.share.SharesCommand;
import org.shardproof.cli.command.share.UnshareCommand;
import org.shardproof.cli.command.wallet.ConnectCommand;
import org.shardproof.cli.command.wallet.StakeCommand;
import org.shardproof.cli.command.wallet.WalletCommand;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.help.CompletionCommand;
import org.shardproof.cli.option.Converters;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Builds the parser from the list of all commands. */
final class CommandTree {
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

    private CommandTree() {}

    /** Modelling every command takes half a second, which one that is named first can spare. */
    static CommandLine build(CommandContext context, String first) {
        CommandLine root = new CommandLine(context);
        COMMANDS.stream()
                .filter(type -> type != CompletionCommand.class
                        && type.getAnnotation(Command.class).name().equals(first))
                .findFirst()
                .<List<Class<?>>>map(List::of)
                .orElse(COMMANDS)
                .forEach(root::addSubcommand);
        // One lambda each: two alike of an interface as old as picocli's crash JDK 17 when it makes the class archive.
        ITypeConverter<Integer> ints = Converters::intValue;
        ITypeConverter<Long> longs = Converters::longValue;
        return root.setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(Path.class, CommandTree::localPath)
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
}
