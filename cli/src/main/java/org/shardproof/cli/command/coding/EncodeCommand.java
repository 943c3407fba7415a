package org.shardproof.cli.command.coding;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.output.Output;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.Json;
import org.shardproof.core.offline.EncodeResult;
import org.shardproof.core.offline.OfflineEncoder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "encode",
        description = "Code a file into shards and a manifest, offline, and print their roots as JSON.")
public final class EncodeCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Parameters(paramLabel = "FILE", description = "The file to code.")
    private Path file;

    @Option(names = "--data", paramLabel = "D", defaultValue = "4", description = "Data shards (default 4).")
    private int data;

    @Option(names = "--parity", paramLabel = "P", defaultValue = "2", description = "Parity shards (default 2).")
    private int parity;

    @Option(
            names = "--segment-size",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "Bytes coded together (default D x 65536).")
    private @Nullable Long segmentSize;

    @Option(names = "--out", paramLabel = "DIR", required = true, description = "Where the shards go.")
    private Path directory;

    @Override
    public void run() {
        Layout layout;
        long segment;
        try {
            layout = new Layout(data, parity);
            segment = OfflineEncoder.checkSegmentSize(
                    segmentSize == null ? OfflineEncoder.defaultSegmentSize(layout) : segmentSize);
        } catch (ShardproofException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
        EncodeResult encoding = OfflineEncoder.encode(file, layout, segment, directory);
        output.result(encoding, Json.pretty(encoding).lines().toList());
    }
}
