package org.shardproof.cli.report;

import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.trail.SignedStatement;

/** Writes a report into a folder of its own. The manifest comes last, so one that was interrupted never passes for whole. */
public final class ReportWriter {
    private final Path folder;
    private final List<Path> made = new ArrayList<>();

    /** The folder must be empty, or not exist. */
    public ReportWriter(Path folder) {
        this.folder = folder;
        ShardproofException.require(
                !Files.exists(folder) || isEmptyFolder(folder),
                ErrorCode.IO_ERROR,
                folder + " is not an empty folder; a report needs one of its own, and never replaces another");
    }

    /** If it fails, it leaves no file behind. */
    public Report write(
            ReportData.About about,
            List<SignedStatement> ledger,
            List<ReportData.Run> runs,
            ReportData.Files files,
            Wallet owner) {
        try {
            DurableFiles.createDirectories(folder);
            try (OutputStream out = create(Report.DATA)) {
                ReportData.write(about, ledger, runs, files, out);
            }
            Report report = Report.render(folder, owner.publicKey(), this::create);
            List<ReportManifest.Entry> entries = new ArrayList<>();
            for (String name : Report.NAMES) {
                entries.add(ReportManifest.Entry.of(folder.resolve(name)));
            }
            try (OutputStream out = create(ReportManifest.NAME)) {
                out.write(ReportManifest.of(entries, owner).bytes());
            }
            sync();
            return report;
        } catch (IOException e) {
            throw cannotWrite(e);
        } catch (UncheckedIOException e) {
            throw cannotWrite(requireNonNull(e.getCause()));
        } finally {
            made.forEach(file -> file.toFile().delete());
        }
    }

    private OutputStream create(String name) throws IOException {
        OutputStream out = Files.newOutputStream(folder.resolve(name), StandardOpenOption.CREATE_NEW);
        made.add(folder.resolve(name));
        return new BufferedOutputStream(out);
    }

    /** From then on the files stay. */
    private void sync() throws IOException {
        for (Path file : made) {
            try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
                channel.force(true);
            }
        }
        DurableFiles.syncDirectory(folder);
        made.clear();
    }

    private ShardproofException cannotWrite(IOException cause) {
        return ShardproofException.io("write the report to " + folder, cause);
    }

    private static boolean isEmptyFolder(Path folder) {
        if (!Files.isDirectory(folder)) {
            return false;
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.findAny().isEmpty();
        } catch (IOException e) {
            throw ShardproofException.io("read " + folder, e);
        }
    }
}
