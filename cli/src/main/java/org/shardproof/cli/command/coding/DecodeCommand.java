package org.shardproof.cli.command.coding;

import java.nio.file.Path;
import java.util.List;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.core.offline.DecodeResult;
import org.shardproof.core.offline.OfflineDecoder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "decode", description = "Restore a file from any D sound shards, offline.")
public final class DecodeCommand implements Runnable {
    @Mixin
    private Output output;

    @Parameters(paramLabel = "DIR", description = "A directory that 'encode' wrote.")
    private Path directory;

    @Option(names = "--out", paramLabel = "FILE", required = true, description = "Where the file goes.")
    private Path file;

    @Override
    public void run() {
        DecodeResult decoding = OfflineDecoder.decode(directory, file);
        decoding.missing().forEach(slot -> output.progress("Slot " + slot + " is missing"));
        decoding.damaged().forEach(slot -> output.progress("Slot " + slot + " is damaged"));
        output.result(decoding, List.of("Restored " + Formats.bytes(decoding.size()) + " to " + file + "."));
    }
}
