package org.shardproof.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.client.cipher.FileCipher;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.Attributes;

/**
 * Run by the build, in a JVM that lists the classes it loads. The {@link ClassArchive} is made from that list. A class
 * that is missed here is only loaded more slowly.
 */
public final class ClassListTraining {
    private static final String SUFFIX = ".class";

    private ClassListTraining() {}

    /** The argument is the folder of the command's jars. */
    public static void main(String[] arguments) throws IOException {
        useWhatCommandsNeedOfTheJdk();
        try (DirectoryStream<Path> jars =
                Files.newDirectoryStream(Path.of(arguments[0]), "{shardproof,jackson,picocli,httpcore}*.jar")) {
            for (Path jar : jars) {
                loadClassesOf(jar);
            }
        }
    }

    private static void useWhatCommandsNeedOfTheJdk() throws IOException {
        CommandTree.build(new CommandContext(Map.of()), "put").parseArgs("put", "from", "to");
        Json.parse(Json.bytes(Attributes.NONE), Attributes.class);
        Wallet wallet = Wallet.generate(new SecureRandom());
        wallet.secretFor(wallet.sign(Hashes.sha3(ReedSolomon.kernel())));
        FileCipher.loadClasses();
        try (Parallel parallel = new Parallel();
                ServerSocketChannel server =
                        ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
                SocketChannel client = SocketChannel.open(server.getLocalAddress())) {
            parallel.drain(List.of(client), 1, SocketChannel::socket);
        }
    }

    private static void loadClassesOf(Path jar) throws IOException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                String name = entry.getName();
                // A hyphen marks META-INF and the descriptions of packages and modules.
                if (name.endsWith(SUFFIX) && !name.contains("-")) {
                    Class.forName(
                            ClassListTraining.class.getModule(),
                            name.substring(0, name.length() - SUFFIX.length()).replace('/', '.'));
                }
            }
        }
    }
}
