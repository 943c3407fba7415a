package org.shardproof.bench;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;

/** A MinIO on loopback that codes at 4+2 over six folders. */
final class Minio implements AutoCloseable {
    private static final String ADDRESS = "127.0.0.1:" + (Network.PORT + 20);
    private static final String USER = "bench";

    private final String secret = UUID.randomUUID().toString();
    private final Path folder;
    private final Process minio;

    Minio(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        ProcessBuilder server = new ProcessBuilder(Program.of("minio", "server", "--address", ADDRESS)
                        .and("--certs-dir", folder.resolve("certs"), drives().resolve("{1...6}"))
                        .words())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("minio.log").toFile());
        server.environment()
                .putAll(Map.of(
                        "MINIO_ROOT_USER", USER,
                        "MINIO_ROOT_PASSWORD", secret,
                        "MINIO_STORAGE_CLASS_STANDARD", "EC:2",
                        // Lets the folders share the root disk.
                        "MINIO_CI_CD", "1",
                        "MINIO_UPDATE", "off",
                        "MINIO_CALLHOME_ENABLE", "off",
                        "MINIO_BROWSER", "off"));
        minio = server.start();
        Runtime.getRuntime().addShutdownHook(new Thread(minio::destroy));
        Network.await("MinIO", this::isReady);
    }

    static boolean isInstalled() {
        return Program.isOnPath("minio");
    }

    Path drives() {
        return folder.resolve("drives");
    }

    Endpoint endpoint() {
        return new Endpoint("http://" + ADDRESS, USER, secret);
    }

    @Override
    public void close() {
        minio.destroy();
        minio.onExit().join();
    }

    private boolean isReady() {
        Timing.check(minio.isAlive(), "MinIO has ended; is " + ADDRESS + " free?");
        try {
            URL health = new URL("http://" + ADDRESS + "/minio/health/cluster");
            return ((HttpURLConnection) health.openConnection()).getResponseCode() == HttpURLConnection.HTTP_OK;
        } catch (IOException notYet) {
            return false;
        }
    }
}
