package org.shardproof.cli.command.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Consumer;
import org.shardproof.cli.output.Formats;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** The demo's human error: it deletes a folder, writes on, and brings the folder back from history. */
record DemoMistake(Storage storage, Consumer<String> step) {
    /** Returns the folder: the largest in {@code run}, or {@code run} itself if it has none with data. */
    String makeAndUndo(String run) {
        String folder = storage.list(run).stream()
                .filter(entry -> entry.type() == Storage.Type.DIRECTORY && entry.size() > 0)
                .max(Comparator.comparingLong(Storage.Entry::size))
                .map(entry -> new RemotePath(run).child(entry.name()).text())
                .orElse(run);
        long size = storage.stat(folder).size();
        long removal = storage.remove(folder).version();
        ShardproofException.require(
                ShardproofException.ifFound(() -> storage.stat(folder)).isEmpty(),
                ErrorCode.CONFLICT,
                folder + " is still there after it was deleted");
        step.accept("Deleted " + folder + " ("
                + Formats.count(storage.history().replacedBy(removal).removed(), "file") + ", " + Formats.bytes(size)
                + "), which made version " + removal + ".");

        String note = run + "-note.txt";
        byte[] text = ("Written after " + folder + " was deleted.\n").getBytes(UTF_8);
        long later =
                storage.put(new ByteArrayInputStream(text), note, Progress.NONE).version();
        step.accept("Wrote on: " + note + " made version " + later + ".");

        long started = System.nanoTime();
        long restored =
                storage.history().restore(folder, String.valueOf(removal - 1)).version();
        String took = Formats.secondsSince(started);
        ByteArrayOutputStream kept = new ByteArrayOutputStream();
        storage.read(note, 0, Long.MAX_VALUE, kept);
        ShardproofException.require(
                storage.stat(folder).size() == size && Arrays.equals(kept.toByteArray(), text),
                ErrorCode.CORRUPT_DATA,
                "version " + restored + " should have both " + folder + " and " + note + " as they were stored");
        step.accept("Restored " + folder + " from version " + (removal - 1) + " in " + took + ". Version " + restored
                + " has it again, and the note too.");
        return folder;
    }
}
