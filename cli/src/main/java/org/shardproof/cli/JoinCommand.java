package org.shardproof.cli;

import org.shardproof.cli.local.RemoteLedger;
import org.shardproof.cli.local.UpOptions;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "join",
        description = "Run a blobber or a validator on this machine, for a ledger that runs elsewhere.",
        footer = {"", "From then on, 'up' and 'down' start and stop it."})
final class JoinCommand implements Runnable {
    @ParentCommand
    private Main main;

    @Mixin
    private Output output;

    @Mixin
    private LedgerAddress address;

    @Mixin
    private ServerOptions server;

    @Option(
            names = "--name",
            required = true,
            paramLabel = "NAME",
            description = "This machine's name in the network. Its nodes are NAME-blobber-1 and so on.")
    private String name;

    @Override
    public void run() {
        ShardproofException.require(!name.isBlank(), ErrorCode.INVALID_PARAMETERS, "--name cannot be empty");
        UpOptions options = server.options(main, name);
        RemoteLedger ledger = address.find(main.home());
        ShardproofException.require(
                !options.reach().url().isEmpty() || ledger.url().matches("https?://(127\\.0\\.0\\.1|localhost)[:/].*"),
                ErrorCode.INVALID_PARAMETERS,
                "other machines must be able to reach this one; add --url and --listen");
        ledger.write(main.home());
        UpCommand.start(main, options, output);
    }
}
