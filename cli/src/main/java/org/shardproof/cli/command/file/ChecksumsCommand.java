package org.shardproof.cli.command.file;

import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RawNames;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "checksums",
        description = "Print the SHA-256 of each stored file, as 'sha256sum -c' reads them. It fetches no file.")
public final class ChecksumsCommand implements Runnable {
    record Row(String path, String sha256) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Mixin
    private ReadOptions source;

    @Parameters(
            arity = "0..1",
            paramLabel = "REMOTE",
            defaultValue = "/",
            description = "A file, or the directory from which the paths start (default /).")
    private String remote;

    @Option(
            names = "--bagit",
            description = "Print the manifest-sha256.txt of a BagIt bag whose folder data is a copy of REMOTE.")
    private boolean bagit;

    @Override
    public void run() {
        try (NetworkClient client = source.connect(context, output)) {
            Storage storage = source.open(client, output);
            output.<Row>listVerbatim(
                    rows -> storage.forEachChecksum(remote, (path, sha256) -> rows.accept(new Row(path, sha256))),
                    bagit ? ChecksumsCommand::manifestLine : ChecksumsCommand::line);
        }
    }

    /** GNU's form marks a line whose name has escapes, and takes a lone dash for standard input. */
    private static String line(Row row) {
        String name = row.path().replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r");
        return (name.equals(row.path()) ? "" : "\\") + row.sha256() + "  " + (name.equals("-") ? "./-" : name);
    }

    /** RFC 8493, section 2.1.3. */
    private static String manifestLine(Row row) {
        ShardproofException.require(
                RawNames.isUtf8(row.path()),
                ErrorCode.INVALID_PARAMETERS,
                "a manifest in UTF-8 cannot name " + row.path() + "; rename it with 'shardproof mv'");
        return row.sha256() + "  data/"
                + row.path().replace("%", "%25").replace("\n", "%0A").replace("\r", "%0D");
    }
}
