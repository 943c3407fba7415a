package org.shardproof.cli.command.server;

import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.home.HomeKind;
import org.shardproof.cli.output.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

@Command(name = "down", description = "Stop this home's server. Its data stays, and 'up' resumes it.")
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
        output.result(new Report(wasRunning), List.of(outcome(wasRunning)));
    }

    private String outcome(boolean wasRunning) {
        String state = wasRunning ? "down." : "not running.";
        return switch (HomeKind.orEmpty(context.home())) {
            case EMPTY, CLIENT ->
                wasRunning ? "The server is down." : "This home runs no server, so nothing was stopped.";
            case PARTNER -> "This server is " + state + " The rest of the network is not stopped.";
            case LEDGER ->
                "The ledger's server is " + state + " Without a ledger, nothing is written, checked or repaired.";
            case LOCAL -> "The network is " + state;
        };
    }
}
