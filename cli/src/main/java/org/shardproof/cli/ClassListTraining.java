package org.shardproof.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.hash.Hashes;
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
        useWhatCommandsNeed();
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(
                Path.of(arguments[0]), "{shardproof,jackson,picocli,zstd,httpcore5-[0-9]}*.jar")) {
            for (Path jar : jars) {
                loadClassesOf(jar);
            }
        }
    }

    private static void useWhatCommandsNeed() throws IOException {
        CommandTree.build(new CommandContext(Map.of(), Main::run), "put").parseArgs("put", "from", "to");
        Json.parse(Json.bytes(Attributes.NONE), Attributes.class);
        Wallet wallet = Wallet.generate(new SecureRandom());
        wallet.secretFor(wallet.sign(Hashes.sha3(ReedSolomon.kernel())));
        byte[] key = Seal.random(Seal.KEY_BYTES);
        Seal.open(key, Seal.seal(key, Seal.mac(key, key)));
        sendARequest();
    }

    /** A command needs only a small part of HttpClient, and one exchange loads that. */
    private static void sendARequest() throws IOException {
        try (Parallel parallel = new Parallel();
                ServerSocket server = new ServerSocket(0, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
            server.setSoTimeout(60_000);
            Transport.Exchange exchange =
                    new Request("GET", "/").to("http://127.0.0.1:" + server.getLocalPort(), Map.of());
            Future<Transport.Reply> reply = parallel.start(() -> new HttpTransport().send(exchange));
            try (Socket client = server.accept()) {
                client.getOutputStream().write("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n{}".getBytes(UTF_8));
                Parallel.await(reply);
            }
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
