package org.shardproof.cli.command.file;

import java.util.List;
import java.util.function.Supplier;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.IncompleteTransferException;
import org.shardproof.client.Storage;
import picocli.CommandLine.ExitCode;

/** What put, sync and get share: a transfer that left something out is reported like any other, and ends with status 3. */
final class Transfers {
    private Transfers() {}

    static <T extends Storage.Transfer> T resultOf(Class<T> type, Supplier<T> transfer) {
        try {
            return transfer.get();
        } catch (IncompleteTransferException e) {
            return type.cast(e.result());
        }
    }

    /** Names what was skipped, noted or left out. Returns the exit status. */
    static int report(Storage.Transfer transfer, List<String> skipped, Output output) {
        skipped.forEach(path -> output.progress("Skipped " + path));
        transfer.notes().forEach(note -> output.progress("Note: " + note + "."));
        transfer.failed().forEach(failure -> output.progress("Left out " + failure.path() + ": " + failure.reason()));
        return transfer.failed().isEmpty() ? ExitCode.OK : Output.INCOMPLETE;
    }

    /** For the end of a summary. */
    static String leftOut(Storage.Transfer transfer) {
        return transfer.failed().isEmpty()
                ? ""
                : " Left out " + Formats.count(transfer.failed().size(), "path") + ".";
    }
}
