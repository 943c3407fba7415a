package org.shardproof.cli.command.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.HomeLock;
import org.shardproof.cli.home.LedgerRestore;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.StandardStreams;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "restore",
        description = "Put a backup of the ledger into this home, whose server must be down.",
        footer = {"", "The database that it replaces is kept beside the new one."})
final class LedgerRestoreCommand implements Runnable {
    record Report(String source) {}

    @ParentCommand
    private LedgerCommand parent;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Parameters(
            arity = "0..1",
            paramLabel = "FROM",
            description =
                    "Any blobber's address, a folder from 'ledger backup', or a .backup file (default: this home's newest backup).")
    private @Nullable String from;

    @Option(
            names = "--phrase",
            paramLabel = "FILE",
            description = "A file with what 'ledger phrase' printed, or - for standard input (default: operator.json).")
    private @Nullable Path phrase;

    @Option(names = "--empty", description = "Start without a backup. Blobbers hand their allocations back.")
    private boolean empty;

    @Override
    public void run() {
        if (empty && from != null) {
            throw new ParameterException(command.commandLine(), "--empty takes no backup");
        }
        CommandContext context = parent.context();
        Home home = context.home();
        ShardproofException.require(
                !Files.exists(home.ledgerLocationFile()),
                ErrorCode.INVALID_OPERATION,
                home.root() + " is connected to a ledger elsewhere; set SHARDPROOF_HOME to a new directory");
        home.create();
        LedgerRestore restore = new LedgerRestore(home, output::progress);
        HomeLock.holding(home, output::progress, () -> {
            ShardproofException.require(
                    !context.network().isRunning(),
                    ErrorCode.INVALID_OPERATION,
                    "the server is running; run 'shardproof down' first");
            if (empty) {
                String adoption = restore.empty()
                        .map(key -> ", and then 'shardproof ledger adopt " + key + "', since the ledger has a new key")
                        .orElse("");
                output.result(
                        new Report(""), List.of("The ledger will start empty. Run 'shardproof up'" + adoption + "."));
            } else {
                String source = install(restore, home);
                output.result(
                        new Report(source),
                        List.of("Restored " + source
                                + ". Run 'shardproof up', or 'shardproof relocate' if the address has changed."));
            }
            return true;
        });
    }

    private String install(LedgerRestore restore, Home home) throws IOException {
        if (from == null) {
            return restore.fromOwn(keys(home));
        } else if (from.strip().matches("(?i)https?://.*")) {
            return restore.fromNetwork(from, keys(home));
        }
        Path path = Path.of(from);
        ShardproofException.require(
                !from.isEmpty() && Files.exists(path),
                ErrorCode.NOT_FOUND,
                "'" + from + "' is no file or folder, and an address starts with https://");
        return Files.isDirectory(path) ? restore.fromFolder(path) : restore.fromFile(path, keys(home));
    }

    private List<BackupKey> keys(Home home) {
        if (phrase != null) {
            return BackupKey.candidates(StandardStreams.wallets(phrase, output));
        }
        ShardproofException.require(
                Files.exists(home.operatorWallet()),
                ErrorCode.NOT_FOUND,
                home.operatorWallet() + " is missing; give the operator's phrase with --phrase FILE");
        return List.of(BackupKey.in(home.root()));
    }
}
