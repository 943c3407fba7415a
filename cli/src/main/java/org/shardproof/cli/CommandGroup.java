package org.shardproof.cli;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.shardproof.cli.command.allocation.AllocationCommand;
import org.shardproof.cli.command.audit.ChallengeCommand;
import org.shardproof.cli.command.audit.ChallengesCommand;
import org.shardproof.cli.command.audit.InspectCommand;
import org.shardproof.cli.command.audit.ReportCommand;
import org.shardproof.cli.command.audit.VerifyCertificateCommand;
import org.shardproof.cli.command.audit.VerifyProofCommand;
import org.shardproof.cli.command.audit.VerifyReportCommand;
import org.shardproof.cli.command.coding.DecodeCommand;
import org.shardproof.cli.command.coding.EncodeCommand;
import org.shardproof.cli.command.demo.DemoCommand;
import org.shardproof.cli.command.demo.DrillCommand;
import org.shardproof.cli.command.file.ChecksumsCommand;
import org.shardproof.cli.command.file.EditCommand;
import org.shardproof.cli.command.file.GetCommand;
import org.shardproof.cli.command.file.ListCommand;
import org.shardproof.cli.command.file.PutCommand;
import org.shardproof.cli.command.file.StatCommand;
import org.shardproof.cli.command.file.SyncCommand;
import org.shardproof.cli.command.file.VerifyCommand;
import org.shardproof.cli.command.file.WhereCommand;
import org.shardproof.cli.command.gateway.AccessKeyCommand;
import org.shardproof.cli.command.gateway.LinkCommand;
import org.shardproof.cli.command.gateway.ServeCommand;
import org.shardproof.cli.command.health.DoctorCommand;
import org.shardproof.cli.command.health.RepairCommand;
import org.shardproof.cli.command.health.ScrubCommand;
import org.shardproof.cli.command.health.StatusCommand;
import org.shardproof.cli.command.history.DiffCommand;
import org.shardproof.cli.command.history.HistoryCommand;
import org.shardproof.cli.command.history.PruneCommand;
import org.shardproof.cli.command.history.RestoreCommand;
import org.shardproof.cli.command.history.SnapshotCommand;
import org.shardproof.cli.command.node.InviteCommand;
import org.shardproof.cli.command.node.LedgerCommand;
import org.shardproof.cli.command.node.NodeCommand;
import org.shardproof.cli.command.server.ConsoleCommand;
import org.shardproof.cli.command.server.DownCommand;
import org.shardproof.cli.command.server.JoinCommand;
import org.shardproof.cli.command.server.PrepareDomainCommand;
import org.shardproof.cli.command.server.RelocateCommand;
import org.shardproof.cli.command.server.UpCommand;
import org.shardproof.cli.command.share.ShareCommand;
import org.shardproof.cli.command.share.SharesCommand;
import org.shardproof.cli.command.share.UnshareCommand;
import org.shardproof.cli.command.wallet.ConnectCommand;
import org.shardproof.cli.command.wallet.StakeCommand;
import org.shardproof.cli.command.wallet.WalletCommand;
import org.shardproof.cli.help.CompletionCommand;
import org.shardproof.cli.help.HelpCommand;
import picocli.CommandLine.Command;

/** All top-level commands, by who needs them, in the order in which the help lists them. Add a new command here. */
enum CommandGroup {
    OWNER(
            "Commands for owners, who store files",
            List.of(
                    DemoCommand.class,
                    ConnectCommand.class,
                    PutCommand.class,
                    GetCommand.class,
                    SyncCommand.class,
                    ListCommand.class,
                    StatCommand.class,
                    EditCommand.Mkdir.class,
                    EditCommand.Remove.class,
                    EditCommand.Move.class,
                    EditCommand.Copy.class,
                    HistoryCommand.class,
                    DiffCommand.class,
                    RestoreCommand.class,
                    SnapshotCommand.class,
                    PruneCommand.class,
                    EditCommand.Rollback.class,
                    ShareCommand.class,
                    UnshareCommand.class,
                    SharesCommand.class,
                    ServeCommand.class,
                    AccessKeyCommand.class,
                    LinkCommand.class,
                    StatusCommand.class,
                    WhereCommand.class,
                    VerifyCommand.class,
                    ChecksumsCommand.class,
                    ChallengeCommand.class,
                    VerifyCertificateCommand.class,
                    ReportCommand.class,
                    VerifyReportCommand.class,
                    WalletCommand.class,
                    AllocationCommand.class,
                    CompletionCommand.class,
                    HelpCommand.class)),
    OPERATOR(
            "Commands for operators, who run nodes",
            List.of(
                    UpCommand.class,
                    DownCommand.class,
                    InviteCommand.class,
                    JoinCommand.class,
                    RelocateCommand.class,
                    ConsoleCommand.class,
                    DoctorCommand.class,
                    NodeCommand.class,
                    StakeCommand.class,
                    LedgerCommand.class,
                    RepairCommand.class,
                    ScrubCommand.class,
                    ChallengesCommand.class,
                    PrepareDomainCommand.class)),
    DEVELOPER(
            "Commands for developers, who test the protocol",
            List.of(
                    DrillCommand.class,
                    InspectCommand.class,
                    EncodeCommand.class,
                    DecodeCommand.class,
                    VerifyProofCommand.class));

    private final String heading;

    @SuppressWarnings("ImmutableEnumChecker") // List.of
    private final List<Class<?>> commands;

    CommandGroup(String heading, List<Class<?>> commands) {
        this.heading = heading;
        this.commands = commands;
    }

    static List<Class<?>> allCommands() {
        return Arrays.stream(values()).flatMap(group -> group.commands.stream()).toList();
    }

    static Map<String, List<String>> namesByHeading() {
        Map<String, List<String>> names = new LinkedHashMap<>();
        for (CommandGroup group : values()) {
            names.put(
                    group.heading,
                    group.commands.stream().map(CommandGroup::nameOf).toList());
        }
        return names;
    }

    static String nameOf(Class<?> command) {
        return command.getAnnotation(Command.class).name();
    }
}
