package org.shardproof.cli;

import java.nio.file.Path;
import java.util.List;
import org.shardproof.client.Storage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "get", description = "Fetch a file or a whole directory, checking every block.")
final class GetCommand implements Runnable {
    @ParentCommand
    private Main main;

    @Mixin
    private Output output;

    @Parameters(index = "0", paramLabel = "REMOTE", description = "What to fetch.")
    private String remote;

    @Parameters(
            index = "1",
            paramLabel = "LOCAL",
            description = "The copy's own path. Files already there are replaced.")
    private Path local;

    @Override
    public void run() {
        long started = System.nanoTime();
        Storage.Fetched fetched;
        try (Session session = new Session(main.network());
                TransferProgress progress = output.transfer("Received")) {
            fetched = session.storage().get(remote, local, progress);
        }
        fetched.warnings().forEach(warning -> output.progress("Used parity in place of " + warning));
        output.result(
                fetched,
                List.of("Fetched " + Figures.count(fetched.files(), "file") + " (" + Figures.bytes(fetched.bytes())
                        + ") to " + local + " in " + Figures.since(started) + "."));
    }
}
