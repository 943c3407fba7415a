package org.shardproof.cli;

import java.util.List;
import org.shardproof.cli.local.NetworkSettings;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

@Command(name = "console", description = "Print the addresses and passwords of this server's console, and of Payara's.")
final class ConsoleCommand implements Runnable {
    record Report(String url, String password, String adminUrl, String adminUser, String adminPassword) {}

    @ParentCommand
    private Main main;

    @Mixin
    private Output output;

    @Override
    public void run() {
        NetworkSettings settings = main.network()
                .settings()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND, main.home().root() + " has no server; start one with 'shardproof up'"));
        Report report = new Report(
                settings.url() + "/console/",
                main.home().consolePassword(),
                settings.adminUrl().toString(),
                "admin",
                main.home().adminPassword());
        output.result(
                report,
                List.of(
                        "Console:  " + report.url(),
                        "Password: " + report.password(),
                        "",
                        "Payara:   " + report.adminUrl(),
                        "User:     " + report.adminUser(),
                        "Password: " + report.adminPassword()));
    }
}
