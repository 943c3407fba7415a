package org.shardproof.cli.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.List;
import java.util.stream.Collectors;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

/** The owner's signature over every other file of a report. */
record ReportManifest(int format, String ownerKey, List<Entry> files, String signature) implements Signed {
    static final String NAME = "manifest.json";
    static final int FORMAT = 1;

    record Entry(String name, long size, String sha256) {
        static Entry of(Path file) throws IOException {
            MessageDigest digest = Hashes.newSha256();
            try (InputStream in = new DigestInputStream(Files.newInputStream(file), digest)) {
                long size = in.transferTo(OutputStream.nullOutputStream());
                return new Entry(String.valueOf(file.getFileName()), size, Hashes.hex(digest.digest()));
            }
        }
    }

    static ReportManifest of(List<Entry> files, Wallet owner) {
        String key = owner.publicKey().hex();
        return new ReportManifest(FORMAT, key, files, owner.sign(new ReportManifest(FORMAT, key, files, "").digest()));
    }

    /** The only spelling that is accepted. */
    byte[] bytes() {
        return (Json.text(this) + "\n").getBytes(StandardCharsets.UTF_8);
    }

    @Override
    public String signedText() {
        return Hashes.join(
                "shardproof-report-1",
                ownerKey,
                files.stream()
                        .map(file -> Hashes.join(file.name(), file.size(), file.sha256()))
                        .collect(Collectors.joining(":")));
    }
}
