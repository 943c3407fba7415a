package org.shardproof.cli.command.server;

import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.home.HomeKind;
import org.shardproof.cli.home.NetworkSettings;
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

@Command(name = "console", description = "Print the addresses and passwords of this server's console, and of Payara's.")
public final class ConsoleCommand implements Runnable {
    record Report(
            String url, String password, String adminUrl, String adminUser, String adminPassword, boolean adminOpen) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Option(
            names = "--open-admin",
            description =
                    "Open Payara's admin listener on 127.0.0.1, until the server next stops. This restarts a server that other machines reach.")
    private boolean open;

    @Option(names = "--close-admin", description = "Close it again, with another restart.")
    private boolean close;

    @Spec
    private CommandSpec command;

    @Override
    public void run() {
        if (open && close) {
            throw new ParameterException(command.commandLine(), "give either --open-admin or --close-admin");
        }
        NetworkSettings settings = context.network()
                .settings()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND, HomeKind.of(context.home()).whyNotServing(context.home())));
        if (open || close) {
            context.network().setAdminOpen(open, output::progress);
        }
        Report report = new Report(
                settings.url() + "/console/",
                context.home().consolePassword(),
                settings.adminUrl().toString(),
                "admin",
                context.home().adminPassword(),
                context.network().isAdminOpen());
        output.result(
                report,
                List.of(
                        "Console:  " + report.url(),
                        "Password: " + report.password(),
                        "",
                        "Payara:   " + report.adminUrl()
                                + (report.adminOpen() ? "" : " (closed; 'shardproof console --open-admin' opens it)"),
                        "User:     " + report.adminUser(),
                        "Password: " + report.adminPassword()));
    }
}
