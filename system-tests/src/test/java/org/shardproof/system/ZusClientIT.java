package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.testing.TestFiles;
import org.shardproof.testing.zus.ZusAllocation;
import org.shardproof.testing.zus.ZusBlobber;
import org.shardproof.testing.zus.ZusFile;
import org.shardproof.testing.zus.ZusLedger;
import org.shardproof.testing.zus.ZusOperation;
import org.shardproof.testing.zus.ZusReply;

/** A Züs client's write and read, as the server's own HTTP parser and JAX-RS see them. */
class ZusClientIT {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final List<String> NAMES = List.of(
            " a b ",
            "%2F+%",
            "-.x",
            "=?utf-8?B?!?=",
            "a;b&c=d#e:f?{g}",
            "q\"; name=\"x'\\",
            "\u65e5\u672c",
            "\ud83d\ude00");

    @AutoClose
    private final SharedNetwork net = SharedNetwork.ofHome();

    private ZusAllocation zus;

    @BeforeEach
    void allocate() {
        zus = ZusAllocation.create(
                new ZusLedger(
                        ZusClientIT::send, SharedServer.settings().ledgerUrl().toString(), net.ledgerKey.id()),
                net.fund(Wallet.generate(Scheme.BLS0CHAIN, new SecureRandom())),
                net.allocation().blobberDetails().stream()
                        .map(each -> each.blobberId().hex())
                        .toList(),
                request -> {});
    }

    @AfterEach
    void cancel() {
        net.clients(zus.owner(), SharedNetwork.HTTP)
                .ledger()
                .execute(new Input.CancelAllocation(new AllocationId(zus.id())));
    }

    @Test
    void writesReadsAndIsRefusedInTheShapesOfZus() {
        ZusFile picture = ZusFile.random("/a/picture", 5 * ZusFile.BLOCK + 3).withThumbnail(TestFiles.bytes(1, 999));
        List<String> paths = NAMES.stream().map(name -> "/names/" + name).toList();
        ZusBlobber first = zus.first();

        zus.write(ZusOperation.upload(picture));
        zus.only(0)
                .write(paths.stream()
                        .map(path -> ZusOperation.upload(ZusFile.random(path, 3)))
                        .toArray(ZusOperation[]::new));

        assertThat(zus.blobbers())
                .allSatisfy(each -> assertThat(each.shard(picture.path())).isEqualTo(picture.shard(each)));
        assertThat(first.download(picture.path(), 0, 1)
                        .header("X-Mode", "thumbnail")
                        .send()
                        .bytes())
                .isEqualTo(picture.thumbnailShard(first));
        assertThat(paths).allSatisfy(path -> assertThat(first.paths(path)).containsExactly(path));
        first.meta("/absent").send().assertError("not_found");
        first.objectTree("/absent").send().assertErrorWithoutCode(404, "not_found");
        first.download("/absent", 0, 1).send().assertPlainError("not_found");
    }

    /** A body goes in chunks, as Go sends a form. */
    private static ZusReply send(String method, URI uri, Map<String, String> headers, byte[] body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(uri)
                .timeout(Duration.ofMinutes(1))
                .method(
                        method,
                        body.length == 0
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofByteArrays(List.of(body)));
        headers.forEach(request::header);
        try {
            HttpResponse<byte[]> reply = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
            return new ZusReply(
                    method + " " + uri, reply.statusCode(), reply.headers().map(), reply.body());
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
