package org.shardproof.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "node", description = "Take a local node off the network, or bring it back.")
final class NodeCommand {
    record Report(String name, boolean running) {}

    @ParentCommand
    private Main main;

    @Command(name = "stop", description = "Stop a node until 'node start', or until the server restarts.")
    void stop(@Parameters(paramLabel = "NAME", description = "Such as blobber-3.") String name, @Mixin Output output) {
        set(name, false, output);
    }

    @Command(name = "start", description = "Start a stopped node.")
    void start(@Parameters(paramLabel = "NAME", description = "Such as blobber-3.") String name, @Mixin Output output) {
        set(name, true, output);
    }

    private void set(String name, boolean running, Output output) {
        try (Session session = main.session()) {
            session.setRunning(name, running);
        }
        output.result(new Report(name, running), List.of(name + (running ? " is running." : " is stopped.")));
    }
}
