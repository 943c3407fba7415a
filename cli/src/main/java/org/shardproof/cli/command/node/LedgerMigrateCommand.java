package org.shardproof.cli.command.node;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerBackup;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.cli.output.Output;
import org.shardproof.client.backup.LedgerFolder;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DurableFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "migrate",
        description = "Move the ledger's tables from H2 to the PostgreSQL database that settings.properties names.",
        footer = {"", "The ledger is away meanwhile. If it fails, the tables are still in H2."})
final class LedgerMigrateCommand implements Runnable {
    record Report(String database) {}

    @ParentCommand
    private LedgerCommand parent;

    @Mixin
    private Output output;

    @Override
    public void run() {
        CommandContext context = parent.context();
        Home home = context.home();
        LedgerBackup.requireLedger(home);
        LedgerFolder folder = home.ledgerFolder();
        ShardproofException.require(
                Files.exists(folder.database()),
                ErrorCode.NOT_FOUND,
                home.root() + " has no ledger whose tables are in H2");
        HostConfig.DatabaseServer target =
                HostConfig.read(home.hostProperties(), key -> Optional.empty()).database();
        if (target == null) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    "first set database.url, database.user and database.password in "
                            + home.root().resolve(HostConfig.OVERRIDES));
        }
        try {
            DurableFiles.write(folder.migrationRequest(), new byte[0]);
            ShardproofException.require(
                    !context.network().usesOwnPayara(),
                    ErrorCode.NOT_RUNNING,
                    "the tables move when the application next starts; restart the domain");
            try {
                context.network().up(UpOptions.DEFAULTS, output::progress);
            } finally {
                Files.deleteIfExists(folder.migrationRequest());
            }
        } catch (IOException e) {
            throw ShardproofException.io("write " + folder.migrationRequest(), e);
        }
        ShardproofException.require(
                !Files.exists(folder.database()),
                ErrorCode.INVALID_OPERATION,
                "the server did not start again; run 'shardproof down', and then this command");
        output.result(
                new Report(target.toString()),
                List.of("The ledger runs on " + target
                        + ", where every row was read back and compared. Its old file is kept in "
                        + DurableFiles.parentOf(folder.database()) + "."));
    }
}
