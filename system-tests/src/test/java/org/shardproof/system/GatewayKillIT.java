package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.client.http.Parallel;
import org.shardproof.testing.TestFiles;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;

/** Gateways that are killed under their writers, and that race one another. */
@Tag("soak")
class GatewayKillIT {
    private static final String BUCKET = "soak";
    private static final int WRITERS = 16;
    private static final int KILLS = Integer.getInteger("gateway.kills", 20);
    private static final int RACES = 10;

    @AutoClose
    private final SharedNetwork net = SharedNetwork.ofHome();

    @AutoClose("shutdownNow")
    private final ExecutorService threads = Executors.newFixedThreadPool(WRITERS);

    private final AtomicInteger numbers = new AtomicInteger();
    private final Set<String> acknowledged = ConcurrentHashMap.newKeySet();

    @Test
    void everyAcknowledgedObjectIsIntactAndNoPartialOneIsVisible() throws Exception {
        Random random = new Random(1);
        net.storage.mkdir("/" + BUCKET);
        for (int kill = 0; kill < KILLS; kill++) {
            try (GatewayProcess gateway = new GatewayProcess()) {
                int before = acknowledged.size();
                AtomicBoolean killed = new AtomicBoolean();
                List<Future<?>> writers = Stream.<Future<?>>generate(() -> threads.submit(() -> write(gateway, killed)))
                        .limit(WRITERS)
                        .toList();
                SharedNetwork.await(
                        "a write to be acknowledged",
                        () -> acknowledged.size() > before || writers.stream().anyMatch(Future::isDone));
                Thread.sleep(random.nextInt(3000));
                killed.set(true);
                gateway.process.destroyForcibly();
                for (Future<?> writer : writers) {
                    writer.get();
                }
            }
        }

        try (GatewayProcess gateway = new GatewayProcess()) {
            List<String> visible = gateway.s3.listObjectsV2Paginator(list -> list.bucket(BUCKET)).contents().stream()
                    .map(S3Object::key)
                    .toList();
            assertThat(visible).containsAll(acknowledged);
            assertThat(visible).allMatch(key -> Arrays.equals(gateway.get(BUCKET, key), content(key)));
            System.out.printf(
                    "%d kills: %d puts begun, %d acknowledged, %d visible%n",
                    KILLS, numbers.get(), acknowledged.size(), visible.size());
        }
    }

    @Test
    void ofRacingConditionalPutsThroughTwoGatewaysExactlyOneWins() throws Exception {
        net.storage.mkdir("/" + BUCKET);
        try (GatewayProcess one = new GatewayProcess();
                GatewayProcess other = new GatewayProcess()) {
            for (int race = 0; race < RACES; race++) {
                String key = "lock-" + race;
                CyclicBarrier start = new CyclicBarrier(WRITERS);
                List<Callable<Integer>> racers = IntStream.range(0, WRITERS)
                        .<Callable<Integer>>mapToObj(racer -> () -> {
                            start.await();
                            return putIfAbsent(racer % 2 == 0 ? one : other, key, racer);
                        })
                        .toList();

                List<Integer> statuses =
                        threads.invokeAll(racers).stream().map(Parallel::await).toList();

                assertThat(statuses).containsOnlyOnce(200).containsOnly(200, 412);
                assertThat(one.get(BUCKET, key))
                        .isEqualTo(other.get(BUCKET, key))
                        .containsExactly(statuses.indexOf(200));
            }
        }
    }

    /** Only the kill may fail a write. */
    private void write(GatewayProcess gateway, AtomicBoolean killed) {
        try {
            while (!killed.get()) {
                String key = Integer.toString(numbers.incrementAndGet());
                gateway.put(BUCKET, key, content(key));
                acknowledged.add(key);
            }
        } catch (SdkClientException e) {
            if (!killed.get()) {
                throw e;
            }
        }
    }

    /** Every fifth has several chunks, and so takes several edits. */
    private static byte[] content(String key) {
        int number = Integer.parseInt(key);
        return TestFiles.bytes(number, new Random(number).nextInt(50_000) + (number % 5 == 0 ? 2 << 20 : 0));
    }

    private static int putIfAbsent(GatewayProcess gateway, String key, int racer) {
        try {
            gateway.s3.putObject(
                    put -> put.bucket(BUCKET).key(key).ifNoneMatch("*"),
                    RequestBody.fromBytes(new byte[] {(byte) racer}));
            return 200;
        } catch (S3Exception e) {
            return e.statusCode();
        }
    }
}
