package org.shardproof.gateway.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import javax.net.ssl.TrustManagerFactory;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.Source;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.Gateway;
import org.shardproof.gateway.Listener;
import org.shardproof.gateway.UploadLimit;
import org.shardproof.gateway.keys.Access;
import org.shardproof.gateway.keys.AccessKey;
import org.shardproof.gateway.keys.AccessKeys;
import org.shardproof.testing.SelfSigned;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;

/** S3 on a free port of this machine, with clients for it. */
final class TestGateway implements AutoCloseable {
    static final String BUCKET = "bucket";

    private final List<S3Client> clients = new ArrayList<>();
    private final Gateway gateway;
    private final AccessKeys keys;
    private final URI url;
    private final Apache5HttpClient.Builder http = Apache5HttpClient.builder();

    TestGateway(LiveVolume volume, Path home) {
        this(volume, home, Listener.LOOPBACK);
    }

    private TestGateway(LiveVolume volume, Path home, Listener listener) {
        gateway = new Gateway(listener);
        keys = new AccessKeys(home.resolve("keys.json"), Clock.systemUTC());
        url = gateway.serve("s3", 0, new S3Handler(volume, keys, gateway, Clock.systemUTC(), List.of()));
    }

    /** Its certificate is left in the home, as {@code server.pem}. */
    static TestGateway withTls(LiveVolume volume, Path home) throws IOException, GeneralSecurityException {
        SelfSigned signed = SelfSigned.create();
        TestGateway made = new TestGateway(
                volume,
                home,
                Listener.withTls(
                        InetAddress.getLoopbackAddress(),
                        Files.writeString(home.resolve("server.pem"), signed.certificatePem()),
                        Files.writeString(home.resolve("server.key"), signed.keyPem())));
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(signed.keys());
        made.http.tlsTrustManagersProvider(trust::getTrustManagers);
        return made;
    }

    URI url() {
        return url;
    }

    UploadLimit uploads() {
        return gateway.uploads();
    }

    AccessKeys keys() {
        return keys;
    }

    S3Client owner() {
        return client(keys.owner());
    }

    S3Client client(String path, Access access) {
        return client(keys.create(RemotePath.parse(path), access));
    }

    S3Client client(AccessKey key, ExecutionInterceptor... interceptors) {
        S3ClientBuilder builder = S3Client.builder()
                .endpointOverride(url)
                .region(Region.US_EAST_1)
                .credentialsProvider(credentials(key))
                .httpClientBuilder(http)
                .overrideConfiguration(config -> config.retryStrategy(AwsRetryStrategy.doNotRetry())
                        .executionInterceptors(List.of(interceptors)));
        S3Client client = builder.build();
        clients.add(client);
        return client;
    }

    static StaticCredentialsProvider credentials(AccessKey key) {
        return StaticCredentialsProvider.create(AwsBasicCredentials.create(key.accessKey(), key.secretKey()));
    }

    /** Returns the version's id. */
    static String put(S3Client s3, String key, String text) {
        return s3.putObject(request -> request.bucket(BUCKET).key(key), RequestBody.fromString(text))
                .versionId();
    }

    static String get(S3Client s3, String key) {
        return s3.getObjectAsBytes(request -> request.bucket(BUCKET).key(key)).asUtf8String();
    }

    static List<String> list(S3Client s3, String prefix) {
        return s3
                .listObjectsV2Paginator(request -> request.bucket(BUCKET)
                        .prefix(prefix)
                        .encodingType("url")
                        .maxKeys(3))
                .contents()
                .stream()
                .map(S3Object::key)
                .toList();
    }

    static void assertRefused(String code, ThrowingCallable call) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        S3Exception.class,
                        refusal -> assertThat(refusal.awsErrorDetails().errorCode())
                                .isEqualTo(code));
    }

    /** As the command line does. */
    static void storeFile(LiveVolume volume, String path, String text) {
        volume.write(Source.of(text.getBytes(UTF_8)), (workspace, content) -> {
            workspace.update(new RemotePath(path), before -> Entry.of(content, workspace.now(), "text/plain"));
            return true;
        });
    }

    static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }

    @Override
    public void close() {
        clients.forEach(S3Client::close);
        gateway.close();
    }
}
