package org.shardproof.client.files.restore;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.shardproof.client.files.Report;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.files.local.LocalPaths;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.FileHashes;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.PendingFile;

/** Writes single files and links. Each appears under its name only when it is whole and verified, and is private until then. */
public final class FileDownload {
    private final ObjectReader reader;
    private final LongConsumer done;
    private final Report report = new Report();
    private final LocalAttributes attributes;
    private final AtomicLong resumed = new AtomicLong();

    /** Files that are not the wallet's {@code own} get no owner. */
    public FileDownload(ObjectReader reader, boolean own, LongConsumer done) {
        this.reader = reader;
        this.done = done;
        this.attributes = new LocalAttributes(report, own);
    }

    /** Where a single file goes: into {@code typed} if that is a directory or ends with {@code /.}, and otherwise there itself. */
    public static Path localFor(String name, Path typed) {
        return typed.endsWith(".") || Files.isDirectory(typed) ? LocalPaths.resolve(withoutDot(typed), name) : typed;
    }

    /** Fetches a file, a link or a thumbnail by itself, and returns where it went. */
    public Path run(StoredFile file, Path typed) {
        Path local = localFor(file.path().name(), typed);
        ShardproofException.require(
                !local.startsWith("/dev") || !Files.isSymbolicLink(local),
                ErrorCode.IO_ERROR,
                "cannot write " + local + ": it is one of the system's links; - stands for standard output");
        try {
            // What the user named may be a link to a file. The link is then replaced.
            Spot spot = local.equals(typed)
                            && file.linkTarget().isEmpty()
                            && Files.isSymbolicLink(local)
                            && Files.exists(local)
                    ? new Spot(
                            file, local, Target.spotAt(file, local.toRealPath()).existing())
                    : Target.spotAt(file, local);
            save(spot, DurableFiles::move);
        } catch (IOException e) {
            throw ShardproofException.io("write " + LocalPaths.text(local), e);
        }
        return local;
    }

    public Report report() {
        return report;
    }

    /** How many bytes were there already. */
    public long resumed() {
        return resumed.get();
    }

    public static Path withoutDot(Path typed) {
        Path parent = typed.getParent();
        return typed.endsWith(".") && parent != null ? withoutDot(parent) : typed;
    }

    LocalAttributes attributes() {
        return attributes;
    }

    boolean sawOutage() {
        return reader.sawOutage();
    }

    void save(Spot spot, PendingFile.Placement placement) throws IOException {
        PendingFile.Placement finishing = (temporary, target) -> {
            attributes.apply(spot.file(), temporary, spot.existing());
            placement.place(temporary, target);
        };
        Optional<String> linkTarget = spot.file().linkTarget();
        if (linkTarget.isPresent()) {
            link(spot, linkTarget.get(), finishing);
        } else {
            fetch(spot, finishing);
        }
    }

    /** Returns false if the disk cannot give {@code first} another name there. */
    boolean saveAsHardLink(Spot spot, Path first, PendingFile.Placement placement) throws IOException {
        Path temporary = PendingFile.temporaryFor(spot.local());
        try {
            Files.createLink(temporary, first);
        } catch (FileSystemException e) {
            report.noteOnce(
                    spot.file().path().text(), "it is a copy and not a hard link: " + ShardproofException.reason(e));
            return false;
        }
        try {
            placement.place(temporary, spot.local());
        } finally {
            Files.deleteIfExists(temporary);
        }
        done.accept(spot.file().size());
        return true;
    }

    /** Returns whether the file that is there has the stored bytes already. */
    boolean keep(Spot spot) throws IOException {
        StoredFile file = spot.file();
        if (spot.existing() == null || !FileHashes.matches(spot.local(), file.size(), file.hash())) {
            return false;
        }
        attributes.apply(file, spot.local(), null);
        resumed.addAndGet(file.size());
        done.accept(file.size());
        return true;
    }

    private void link(Spot spot, String target, PendingFile.Placement placement) throws IOException {
        if (target.isEmpty() || target.indexOf(0) >= 0) {
            throw new FileSystemException(null, null, "the link's target is no path");
        }
        Path temporary =
                Files.createSymbolicLink(PendingFile.temporaryFor(spot.local()), LocalPaths.linkTarget(target));
        try {
            String actual = LocalPaths.text(Files.readSymbolicLink(temporary));
            if (!actual.equals(target)) {
                report.note(
                        spot.file().path().text(),
                        "its target is written " + actual + ", which leads to the same place as " + target);
            }
            placement.place(temporary, spot.local());
        } finally {
            Files.deleteIfExists(temporary);
        }
    }

    private void fetch(Spot spot, PendingFile.Placement placement) throws IOException {
        StoredFile file = spot.file();
        try (PendingFile out = PendingFile.resumable(spot.local())) {
            try {
                // What an earlier try left may be of another version, or torn by a power cut.
                boolean sound = fill(file, out, file.size()) || fill(file, out, 0);
                ShardproofException.require(
                        sound, ErrorCode.CORRUPT_DATA, file.path() + " does not match the hash it was stored with");
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.CORRUPT_DATA
                        && (e.code() != ErrorCode.TOO_FEW_SHARDS || reader.sawOutage())) {
                    out.suspend();
                }
                throw e;
            }
            out.commit(placement);
        }
    }

    /** Keeps up to {@code reusable} bytes, fetches the rest, and says whether the whole is the stored file. */
    private boolean fill(StoredFile file, PendingFile out, long reusable) throws IOException {
        MessageDigest digest = FileHashes.digestLike(file.hash());
        long kept = out.resume(reader.segmentBytes(), reusable, digest);
        done.accept(kept);
        boolean hashing = kept > 0 || !file.isAuthenticated();
        SparseWriter sparse = new SparseWriter(out, kept);
        file.read(kept, file.size(), (bytes, offset, length) -> {
            sparse.accept(bytes, offset, length);
            if (hashing) {
                digest.update(bytes, offset, length);
            }
            done.accept(length);
        });
        sparse.finish();
        boolean sound = !hashing || Hash.of(digest.digest()).equals(file.hash());
        if (sound) {
            resumed.addAndGet(kept);
        } else {
            done.accept(-file.size());
        }
        return sound;
    }
}
