package org.shardproof.cli.command.history;

import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Output;
import org.shardproof.client.History;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "snapshot", description = "Name the current version, which keeps it until the name is deleted.")
public final class SnapshotCommand implements Runnable {
    record Report(String name, long version) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Parameters(paramLabel = "NAME", description = "Any text that --at would not take for a number, a date or an age.")
    private String name;

    @Option(names = "--delete", description = "Delete the name. Its version then expires as any other does.")
    private boolean delete;

    @Override
    public void run() {
        try (NetworkClient client = context.connect()) {
            History history = client.storage().history();
            Report report = new Report(name.strip(), delete ? history.deleteSnapshot(name) : history.snapshot(name));
            output.result(
                    report,
                    List.of("Version " + report.version()
                            + (delete
                                    ? " is no longer named '" + report.name() + "'."
                                    : " is named '" + report.name() + "', and is kept until that name is deleted.")));
        }
    }
}
