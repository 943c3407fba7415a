package org.shardproof.cli.payara;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.function.Consumer;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.shardproof.cli.home.Home;
import org.shardproof.core.io.DurableFiles;

/**
 * Unpacks Payara under the home, where no rebuild can touch it. The domain lies beside the installation, so its timers
 * and job history outlive an upgrade.
 */
public final class PayaraInstall {
    private static final String PRODUCT = "payara6/";
    private static final String STOCK_DOMAIN = PRODUCT + "glassfish/domains/domain1/";

    private PayaraInstall() {}

    /** Returns what Payara calls its install root. */
    public static Path ensure(Home home, Distribution distribution, Consumer<String> progress) throws IOException {
        Path product = home.server().resolve(distribution.payaraName());
        if (!Files.isDirectory(product)) {
            progress.accept("Unpacking " + distribution.payaraName());
            unpack(distribution.payaraArchive(), PRODUCT, product);
        }
        if (!Files.isDirectory(home.domain())) {
            unpack(distribution.payaraArchive(), STOCK_DOMAIN, home.domain());
        }
        Path installRoot = product.resolve("glassfish");
        dropStaleCache(home.domain().resolve("osgi-cache"), installRoot);
        return installRoot;
    }

    /**
     * Until the application has loaded, every request gets an error page with the version from these files. No setting of
     * the domain changes that page.
     */
    public static void hideVersion(Path installRoot, boolean hide) throws IOException {
        Path file = installRoot.resolve("config/branding/unversioned.properties");
        if (hide) {
            DurableFiles.write(
                    file, "based_on=Payara\nmajor_version=\nminor_version=\nupdate_version=\n".getBytes(UTF_8));
        } else {
            Files.deleteIfExists(file);
        }
    }

    /** The cache names every module by its full path, so it is wrong after an upgrade or a move of the home. */
    private static void dropStaleCache(Path cache, Path installRoot) throws IOException {
        Path origin = cache.resolve("install-root");
        byte[] expected = installRoot.toString().getBytes(UTF_8);
        if (!Files.exists(origin) || !Arrays.equals(Files.readAllBytes(origin), expected)) {
            DurableFiles.deleteTree(cache);
            DurableFiles.write(origin, expected);
        }
    }

    /** The target appears whole or not at all. */
    static void unpack(Path archive, String prefix, Path target) throws IOException {
        Path partial = target.resolveSibling(target.getFileName() + ".part");
        DurableFiles.deleteTree(partial);
        try (ZipFile zip = new ZipFile(archive.toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (entry.getName().startsWith(prefix)) {
                    Path path = partial.resolve(entry.getName().substring(prefix.length()))
                            .normalize();
                    if (!path.startsWith(partial)) {
                        throw new IOException(archive + " has an entry outside its folder: " + entry.getName());
                    }
                    extract(zip, entry, path);
                }
            }
        }
        DurableFiles.move(partial, target);
    }

    private static void extract(ZipFile zip, ZipEntry entry, Path path) throws IOException {
        if (entry.isDirectory()) {
            Files.createDirectories(path);
            return;
        }
        Path directory = Files.createDirectories(DurableFiles.parentOf(path));
        try (InputStream in = zip.getInputStream(entry)) {
            Files.copy(in, path);
        }
        // ZipFile does not give modes, and an operator may want asadmin.
        if (directory.endsWith("bin")) {
            path.toFile().setExecutable(true);
        }
    }
}
