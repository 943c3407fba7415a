package org.shardproof.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

@Command(name = "down", description = "Stop the local network. Its data stays, and 'up' resumes it.")
final class DownCommand implements Runnable {
    record Report(boolean wasRunning) {}

    @ParentCommand
    private Main main;

    @Mixin
    private Output output;

    @Override
    public void run() {
        // systemd runs an ExecStop also after its server has ended, and then without MAINPID. A server that runs now is
        // the next one.
        boolean lateStop = main.variable("SERVICE_RESULT").isPresent()
                && main.variable("MAINPID").isEmpty();
        boolean wasRunning = !lateStop && main.network().down();
        output.result(
                new Report(wasRunning), List.of(wasRunning ? "The network is down." : "The network is not running."));
    }
}
