package org.shardproof.testing.zus;

import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * One change: how it is staged on a blobber's connection, and what it does to the client's tree. {@code source} is
 * what a move or copy needs whole, or empty.
 */
public record ZusOperation(
        String path, String source, BiFunction<ZusBlobber, String, ZusReply> stage, Consumer<ZusTree> apply) {

    public static ZusOperation upload(ZusFile file) {
        return put(file, "POST");
    }

    public static ZusOperation update(ZusFile file) {
        return put(file, "PUT");
    }

    public static ZusOperation delete(String path) {
        return new ZusOperation(path, "", call("DELETE", "file/upload", "path", path), tree -> tree.remove(path));
    }

    public static ZusOperation mkdir(String path) {
        return new ZusOperation(
                path, "", call("POST", "dir", "dir_path", path, "custom_meta", "a folder"), tree -> tree.mkdir(path));
    }

    public static ZusOperation rename(String path, String name) {
        return relocate(
                path,
                ZusTree.child(ZusTree.parent(path), name),
                call("POST", "file/rename", "path", path, "new_name", name));
    }

    public static ZusOperation move(String path, String directory) {
        return relocate(
                path,
                ZusTree.child(directory, ZusTree.name(path)),
                call("POST", "file/move", "path", path, "dest", directory));
    }

    public static ZusOperation copy(String path, String directory) {
        String to = ZusTree.child(directory, ZusTree.name(path));
        return new ZusOperation(
                to,
                path,
                call("POST", "file/copy", "path", path, "dest", directory),
                tree -> tree.copy(path, to, false));
    }

    /** Stages it on one blobber, in a connection of its own. */
    public ZusReply tryOn(ZusBlobber blobber) {
        return stage.apply(blobber, UUID.randomUUID().toString());
    }

    private static ZusOperation put(ZusFile file, String method) {
        return new ZusOperation(
                file.path(),
                "",
                (blobber, connection) -> file.upload(blobber, method, connection),
                tree -> tree.put(file));
    }

    private static ZusOperation relocate(String from, String to, BiFunction<ZusBlobber, String, ZusReply> stage) {
        return new ZusOperation(to, from, stage, tree -> {
            tree.copy(from, to, true);
            tree.remove(from);
        });
    }

    private static BiFunction<ZusBlobber, String, ZusReply> call(
            String method, String route, String... namesAndValues) {
        return (blobber, connection) -> {
            ZusRequest request = blobber.request(method, route).with("connection_id", connection);
            for (int i = 0; i < namesAndValues.length; i += 2) {
                request.with(namesAndValues[i], namesAndValues[i + 1]);
            }
            return request.send();
        };
    }
}
