package org.shardproof.cli.command.server;

import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.output.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

@Command(name = "down", description = "Stop the local network. Its data stays, and 'up' resumes it.")
public final class DownCommand implements Runnable {
    record Report(boolean wasRunning) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Override
    public void run() {
        // systemd runs an ExecStop also after its server has ended, and then without MAINPID. A server that runs now is
        // the next one.
        boolean lateStop = context.variable("SERVICE_RESULT").isPresent()
                && context.variable("MAINPID").isEmpty();
        boolean wasRunning = !lateStop && context.network().down();
        output.result(
                new Report(wasRunning), List.of(wasRunning ? "The network is down." : "The network is not running."));
    }
}
