package org.shardproof.cli.command.gateway;

import java.time.Instant;
import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.keys.Access;
import org.shardproof.gateway.keys.AccessKey;
import org.shardproof.gateway.keys.AccessKeys;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "access-key",
        description = "Make, list and revoke keys for S3 and the file browser.",
        subcommands = {AccessKeyCommand.Create.class, AccessKeyCommand.ListKeys.class, AccessKeyCommand.Revoke.class})
public final class AccessKeyCommand {
    @ParentCommand
    private CommandContext context;

    private static String rights(AccessKey key) {
        return switch (key.access()) {
            case READ_WRITE -> "read-write";
            case READ_ONLY -> "read-only";
            case APPEND_ONLY -> "append-only";
        };
    }

    @Command(name = "create", description = "Make a key. Its secret is printed only now.")
    static final class Create implements Runnable {
        record Created(String accessKey, String secretKey, RemotePath path, Access access) {}

        @ParentCommand
        private AccessKeyCommand parent;

        @Spec
        private CommandSpec command;

        @Mixin
        private Output output;

        @Option(
                names = "--path",
                paramLabel = "REMOTE",
                description = "Limit it to this path and all below it. In S3, /BUCKET is a bucket.")
        private String path = "/";

        @Option(names = "--read-only", description = "Let it change nothing.")
        private boolean readOnly;

        @Option(names = "--append-only", description = "Let it read and add, but replace and delete nothing.")
        private boolean appendOnly;

        @Override
        public void run() {
            if (readOnly && appendOnly) {
                throw new ParameterException(command.commandLine(), "give either --read-only or --append-only");
            }
            RemotePath limit = RemotePath.parse(path);
            Access writing = appendOnly ? Access.APPEND_ONLY : Access.READ_WRITE;
            AccessKey key = create(limit, readOnly ? Access.READ_ONLY : writing);
            output.result(
                    new Created(key.accessKey(), key.secretKey(), key.path(), key.access()),
                    List.of(
                            "Access key: " + key.accessKey(),
                            "Secret key: " + key.secretKey(),
                            "Access:     " + rights(key) + ", to " + key.path()));
        }

        private AccessKey create(RemotePath limit, Access access) {
            try (NetworkClient client = parent.context.connect()) {
                Storage storage = client.storage();
                AccessKeys keys = GatewayHome.of(parent.context, storage).keys();
                if (!limit.isRoot() && isMissing(storage, limit)) {
                    output.progress("Nothing is at " + limit + " yet.");
                }
                return keys.create(limit, access);
            }
        }

        /** It only points out a slip of the hand, so a volume that cannot be read now is no reason to make no key. */
        private static boolean isMissing(Storage storage, RemotePath path) {
            try {
                storage.stat(path.text());
                return false;
            } catch (ShardproofException e) {
                return e.code() == ErrorCode.NOT_FOUND;
            }
        }
    }

    @Command(name = "list", description = "List the keys, without their secrets.")
    static final class ListKeys implements Runnable {
        record Listed(String accessKey, RemotePath path, Access access, String created, boolean owner) {}

        @ParentCommand
        private AccessKeyCommand parent;

        @Mixin
        private Output output;

        @Override
        public void run() {
            List<AccessKey> keys = GatewayHome.toRead(parent.context).keys().list();
            output.result(
                    keys.stream()
                            .map(key -> new Listed(
                                    key.accessKey(),
                                    key.path(),
                                    key.access(),
                                    Instant.ofEpochSecond(key.created()).toString(),
                                    key.owner()))
                            .toList(),
                    keys.stream()
                            .map(key -> "%s  %-11s  %s  %s%s"
                                    .formatted(
                                            key.accessKey(),
                                            rights(key),
                                            Formats.time(Instant.ofEpochSecond(key.created())),
                                            key.path(),
                                            key.owner() ? "  (the one that serve prints)" : "")));
        }
    }

    @Command(name = "revoke", description = "End a key at once, with its logins and its links.")
    static final class Revoke implements Runnable {
        record Revoked(String accessKey) {}

        @ParentCommand
        private AccessKeyCommand parent;

        @Mixin
        private Output output;

        @Parameters(paramLabel = "KEY", description = "The access key, as 'access-key list' prints it.")
        private String accessKey;

        @Override
        public void run() {
            String key = accessKey.strip();
            GatewayHome.all(parent.context.home()).stream()
                    .map(GatewayHome::keys)
                    .filter(keys -> keys.find(key).isPresent())
                    .findFirst()
                    .orElseThrow(() -> new ShardproofException(
                            ErrorCode.NOT_FOUND,
                            "this home has no such access key; 'shardproof access-key list' shows those that it has"))
                    .revoke(key);
            output.result(new Revoked(key), List.of("Revoked " + key + "."));
        }
    }
}
