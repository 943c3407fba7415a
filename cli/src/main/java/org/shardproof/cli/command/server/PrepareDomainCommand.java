package org.shardproof.cli.command.server;

import java.nio.file.Path;
import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.payara.Distribution;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "prepare-domain",
        description =
                "Set up a stopped domain of your own Payara to host this home's nodes, for plain 'asadmin deploy'.")
public final class PrepareDomainCommand implements Runnable {
    record Report(String ear, int adminPort, String passwordFile) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Mixin
    private ServerOptions server;

    @Parameters(
            paramLabel = "DOMAIN",
            description = "The domain's folder. Its listeners and its admin password are replaced.")
    private Path domain;

    @Override
    public void run() {
        NetworkSettings settings = context.network().prepareDomain(domain, server.options(context, ""));
        Report report = new Report(
                Distribution.locate().ear().toString(),
                settings.adminPort(),
                context.home().adminPasswordFile().toString());
        output.result(
                report,
                List.of(
                        "The domain is ready. Start it with 'asadmin start-domain', and then run:",
                        "  asadmin --host 127.0.0.1 --port " + report.adminPort() + " --user admin --passwordfile "
                                + Formats.shellQuoted(report.passwordFile()) + " deploy "
                                + Formats.shellQuoted(report.ear()),
                        "  shardproof up"));
    }
}
