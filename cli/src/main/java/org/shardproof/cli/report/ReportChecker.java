package org.shardproof.cli.report;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

/** Checks a report with nothing but its own files. */
public final class ReportChecker {
    private static final int MANIFEST_BYTES = 64 << 10;
    private static final int ADDED_NAMED = 20;

    private final Path folder;

    private ReportChecker(Path folder) {
        this.folder = folder;
    }

    /** Throws, naming each file at fault, unless all is as the keys in the report signed it. */
    public static Report check(Path folder) {
        ShardproofException.require(
                Files.isDirectory(folder),
                ErrorCode.NOT_FOUND,
                folder
                        + (Files.exists(folder)
                                ? " is not a folder; name the one that has " + ReportManifest.NAME
                                        + ", and unpack an archive first"
                                : " does not exist"));
        try {
            return new ReportChecker(folder).run();
        } catch (IOException e) {
            throw ShardproofException.io("read the report in " + folder, e);
        }
    }

    private Report run() throws IOException {
        ReportManifest manifest = manifest();
        byte[] spelled = manifest.bytes();
        List<String> faults = new ArrayList<>();
        fault(new ReportManifest.Entry(ReportManifest.NAME, spelled.length, Hashes.hex(Hashes.sha256(spelled))))
                .ifPresent(faults::add);
        for (ReportManifest.Entry entry : manifest.files()) {
            fault(entry).ifPresent(faults::add);
        }
        try (Stream<Path> all = Files.list(folder)) {
            all.map(file -> String.valueOf(file.getFileName()))
                    .filter(name -> !Report.NAMES.contains(name) && !name.equals(ReportManifest.NAME))
                    .limit(ADDED_NAMED)
                    .sorted()
                    .forEach(name -> faults.add(name + " was added, and nobody signed it"));
        }
        refuseFor(faults);
        return compareWithData(manifest);
    }

    private ReportManifest manifest() throws IOException {
        Path file = folder.resolve(ReportManifest.NAME);
        if (!Files.isRegularFile(file)) {
            throw refusal(ReportManifest.NAME + " is missing, so this is not a report, or not all of one");
        }
        ReportManifest manifest =
                parse(file).orElseThrow(() -> refusal(ReportManifest.NAME + " was altered, and cannot be read"));
        ShardproofException.require(
                manifest.format() <= ReportManifest.FORMAT,
                ErrorCode.UNSUPPORTED_FORMAT,
                file + " is in format " + manifest.format() + "; this version reads format " + ReportManifest.FORMAT);
        if (manifest.format() != ReportManifest.FORMAT
                || PublicKey.parse(manifest.ownerKey())
                        .filter(key -> key.signed(manifest))
                        .isEmpty()
                || !manifest.files().stream()
                        .map(ReportManifest.Entry::name)
                        .toList()
                        .equals(Report.NAMES)) {
            throw refusal(ReportManifest.NAME + " was altered: the owner's signature does not match it");
        }
        return manifest;
    }

    private static Optional<ReportManifest> parse(Path file) throws IOException {
        try {
            return Files.size(file) > MANIFEST_BYTES
                    ? Optional.empty()
                    : Optional.of(Json.parse(file, ReportManifest.class));
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.IO_ERROR) {
                throw e;
            }
            return Optional.empty();
        }
    }

    private Optional<String> fault(ReportManifest.Entry signed) throws IOException {
        Path file = folder.resolve(signed.name());
        if (!Files.isRegularFile(file)) {
            return Optional.of(signed.name() + " is missing");
        } else if (Files.size(file) == signed.size()
                && ReportManifest.Entry.of(file).equals(signed)) {
            return Optional.empty();
        }
        return Optional.of(signed.name() + " was altered"
                + Resaving.causeOf(file, signed).map(cause -> ": " + cause).orElse(""));
    }

    /** The owner signs the page and the tables, and so could have put other figures there than the ledger's. */
    private Report compareWithData(ReportManifest manifest) throws IOException {
        Map<String, MessageDigest> rendered = new HashMap<>();
        Report report;
        try {
            report = Report.render(
                    folder,
                    new PublicKey(manifest.ownerKey()),
                    name -> new DigestOutputStream(
                            OutputStream.nullOutputStream(),
                            rendered.computeIfAbsent(name, any -> Hashes.newSha256())));
        } catch (ShardproofException | DateTimeException e) {
            throw refusal(Report.DATA + " has the owner's signature, but is not sound: " + e.getMessage());
        }
        List<String> faults = new ArrayList<>();
        for (ReportManifest.Entry signed : manifest.files()) {
            MessageDigest digest = rendered.get(signed.name());
            if (digest != null && !Hashes.hex(digest.digest()).equals(signed.sha256())) {
                faults.add(
                        signed.name() + " has the owner's signature, but does not show what " + Report.DATA + " says");
            }
        }
        refuseFor(faults);
        return report;
    }

    private static void refuseFor(List<String> faults) {
        if (!faults.isEmpty()) {
            throw refusal(String.join("; ", faults));
        }
    }

    private static ShardproofException refusal(String fault) {
        return new ShardproofException(ErrorCode.INVALID_SIGNATURE, "the report is refused: " + fault);
    }
}
