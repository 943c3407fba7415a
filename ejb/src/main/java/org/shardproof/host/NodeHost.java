package org.shardproof.host;

import static java.util.Objects.requireNonNull;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Resource;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import jakarta.enterprise.concurrent.ManagedThreadFactory;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.ConfigProvider;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.client.http.AddressCheckingTransport;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.tls.TlsFolder;
import org.shardproof.core.Background;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Passwords;
import org.shardproof.core.config.Setting;

/** Opens the configured nodes when the application starts. A fault in the configuration fails the deployment. */
@Singleton
@Startup
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionManagement(TransactionManagementType.BEAN)
public class NodeHost {
    private static final String PREFIX = "shardproof.";

    @EJB
    private BlobberJobs jobs;

    @Resource
    private ManagedThreadFactory threadFactory;

    private volatile @Nullable HostedNodes nodes;

    @PostConstruct
    void open() {
        Config config = ConfigProvider.getConfig();
        Function<String, Optional<String>> external = key -> config.getOptionalValue(PREFIX + key, String.class);
        String file = external.apply("config")
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.INVALID_PARAMETERS, "set " + PREFIX + "config to the path of host.properties"));
        System.getProperties().stringPropertyNames().stream()
                .filter(key -> key.startsWith(PREFIX))
                .map(key -> key.substring(PREFIX.length()))
                .filter(key -> !key.equals("config") && !key.equals("server"))
                .forEach(key -> HostConfig.checkKnown(key, "the server's JVM"));
        HostConfig hosted = HostConfig.read(Path.of(file), external);
        Passwords.readOrCreate(hosted.directory().resolve(Passwords.CONSOLE), "");
        ExecutorService threads = ServerThreads.pool(threadFactory, ServerThreads.MAX_THREADS);
        Background.runOn(threads);
        nodes = new HostedNodes(
                hosted,
                jobs,
                new AddressCheckingTransport(
                        new HttpTransport(new TlsFolder(hosted.directory()).trustOfServer()),
                        Stream.concat(hosted.ledgerUrls().stream(), Stream.of(hosted.url()))
                                .toList(),
                        hosted.settings().get(Setting.PRIVATE_ADDRESSES) > 0),
                Clock.systemUTC(),
                new SecureRandom(),
                new Parallel(threads));
    }

    public HostedNodes nodes() {
        return requireNonNull(nodes);
    }

    @PreDestroy
    void close() {
        nodes().close();
    }
}
