package org.shardproof.cli.command.audit;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Inspection;
import org.shardproof.core.io.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "inspect",
        description = "Print one blobber's own, unverified account of a path: a line of JSON for each page.")
public final class InspectCommand implements Runnable {
    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Parameters(index = "0", paramLabel = "BLOBBER", description = "Its name, as 'where' prints it.")
    private String blobber;

    @Parameters(
            index = "1",
            paramLabel = "VIEW",
            description = "meta, list, refs, object_tree, reference_path or markers.")
    private Inspection view;

    @Parameters(
            index = "2",
            arity = "0..1",
            paramLabel = "REMOTE",
            defaultValue = "/",
            description = "A file or a directory (default /).")
    private String remote;

    @Override
    public void run() {
        try (NetworkClient client = context.connect()) {
            client.storage()
                    .inspect(
                            blobber,
                            view,
                            remote,
                            reply -> output.result(Json.parse(reply, JsonNode.class), List.of(reply)));
        }
    }
}
