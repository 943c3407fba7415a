package org.shardproof.cli.payara;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URISyntaxException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.Comparator;
import java.util.stream.StreamSupport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;

/** The folder that the build leaves: {@code lib/}, the EAR, Payara's archive and the domain set-up. */
public record Distribution(Path directory) {
    public Distribution {
        directory = directory.toAbsolutePath().normalize();
    }

    /** The folder that the property {@code shardproof.dist} names, or else the one that this class came from. */
    public static Distribution locate() {
        String chosen = System.getProperty("shardproof.dist");
        if (chosen != null) {
            return new Distribution(Path.of(chosen));
        }
        try {
            Path code = Path.of(Distribution.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
            return new Distribution(
                    Files.isDirectory(code)
                            ? code.resolveSibling("shardproof")
                            : DurableFiles.parentOf(DurableFiles.parentOf(code)));
        } catch (URISyntaxException e) {
            throw new IllegalStateException("the class path is not made of files", e);
        }
    }

    public Path ear() {
        return existing("shardproof.ear");
    }

    Path domainSetup() {
        return existing("domain/local-domain.xsl");
    }

    Path compilerSetup() {
        return existing("domain/compiler.json");
    }

    Path loggingSetup() {
        return existing("domain/local-logging.properties");
    }

    public Path payaraArchive() throws IOException {
        try (DirectoryStream<Path> archives = Files.newDirectoryStream(directory, "payara-*.zip")) {
            return StreamSupport.stream(archives.spliterator(), false)
                    .max(Comparator.naturalOrder())
                    .orElseThrow(() -> missing("Payara archive"));
        }
    }

    /** Such as {@code payara-6.2025.9}. */
    String payaraName() throws IOException {
        return payaraArchive().getFileName().toString().replaceFirst("\\.zip$", "");
    }

    static Hash digest(Path... files) throws IOException {
        MessageDigest digest = Hashes.newSha256();
        for (Path file : files) {
            try (InputStream in = new DigestInputStream(Files.newInputStream(file), digest)) {
                in.transferTo(OutputStream.nullOutputStream());
            }
        }
        return Hash.of(digest.digest());
    }

    private Path existing(String name) {
        Path file = directory.resolve(name);
        if (!Files.isRegularFile(file)) {
            throw missing(name);
        }
        return file;
    }

    private ShardproofException missing(String what) {
        return new ShardproofException(
                ErrorCode.NOT_FOUND, directory + " has no " + what + "; build it again with 'mvn package'");
    }
}
