package org.shardproof.network.volume;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.SharedVolume;
import org.shardproof.client.volume.live.Source;
import org.shardproof.core.ShardproofException;
import org.shardproof.gateway.buckets.Bucket;
import org.shardproof.gateway.buckets.BucketEdits;
import org.shardproof.gateway.buckets.Description;
import org.shardproof.gateway.buckets.Fingerprint;
import org.shardproof.gateway.buckets.Lock;
import org.shardproof.gateway.buckets.ObjectEdits;
import org.shardproof.gateway.buckets.Rights;
import org.shardproof.gateway.buckets.S3Exception;
import org.shardproof.gateway.buckets.StoredObject;
import org.shardproof.gateway.buckets.WriteConditions;
import org.shardproof.gateway.keys.AccessKeys;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.simulation.cluster.Member;

/** The gateway's buckets on a network, beside the command line and through outages. */
class BucketsTest extends VolumeFixture {
    private SharedVolume volume;
    private Rights rights;

    private void serve() {
        volume = storage.live();
        rights = new Rights(new AccessKeys(directory.resolve("keys.json"), Clock.systemUTC()).owner(), "bucket");
        volume.write(workspace -> new BucketEdits(workspace, rights).create(true));
    }

    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    @AfterEach
    void stop() {
        volume.close();
    }

    /** Under a legal hold. Returns the version's id. */
    private String put(String text) {
        return volume.write(
                        Source.of(text.getBytes(UTF_8)),
                        (workspace, content) -> new ObjectEdits(workspace, rights)
                                .put(
                                        StoredObject.of(
                                                "k",
                                                Entry.of(content, null, ""),
                                                new Fingerprint(text, null, ""),
                                                new Description(Map.of(), Map.of(), new Lock(null, true))),
                                        new WriteConditions(null, null)))
                .object()
                .versionId();
    }

    private String get(@Nullable String version) throws IOException {
        LiveVolume.View view = volume.latest();
        Bucket bucket = Bucket.in(view, "bucket");
        StoredObject object = bucket.require("k", version);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        view.read(object.content(), bucket.pathOf("k"), 0, object.content().size(), out::write);
        return out.toString(UTF_8);
    }

    private void delete(String version) {
        volume.write(workspace -> new ObjectEdits(workspace, rights).delete("k", version, null, true));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLockedVersionOutlivesRestoreRollbackAndPrune(boolean isProtected) throws IOException {
        if (isProtected) {
            storage.protection().setPeriod(Duration.ofDays(10));
        }
        serve();
        String first = put("first");
        String second = put("second");

        storage.rollback();
        assertThat(get(null)).isEqualTo("first");
        storage.history().restore("/", "1");
        assertThat(names("/bucket")).isEmpty();
        storage.history().prune(Duration.ZERO);

        assertThat(List.of(get(first), get(second))).containsExactly("first", "second");
        assertThatThrownBy(() -> delete(second)).hasMessageContaining("legal hold");
    }

    @Test
    void versionsThatTheOwnersKeyDeletedAreRestoredOnRequest() throws IOException {
        serve();
        String first = put("first");
        put("second");
        volume.write(workspace -> new ObjectEdits(workspace, rights).hold("k", first, false));
        delete(first);

        assertThatThrownBy(storage::rollback).hasMessageContaining("changed no file");
        assertThat(newCli().run("restore", "/", "--at", "3").succeeded().err()).contains("--s3-versions");
        assertThatThrownBy(() -> get(first)).isInstanceOf(S3Exception.class);
        newCli().run("restore", "/", "--at", "3", "--s3-versions").succeeded();

        assertThat(get(first)).isEqualTo("first");
        assertThatThrownBy(() -> delete(first)).hasMessageContaining("legal hold");
    }

    @Test
    void readsOutlastTheLedgerAndTwoBlobbersAndComeBackSoonAfterAThird() throws IOException {
        use(net.newOwner());
        serve();
        put("first");
        assertThat(get(null)).isEqualTo("first");
        put("second");
        // It would answer from its memory of what it has just written.
        volume.close();
        volume = storage.live();
        List<TestNode> holders = owner.allocation().blobberDetails().stream()
                .map(slot -> net.node(slot.name()))
                .toList();

        holders.subList(0, 3).forEach(TestNode::crash);
        assertThatThrownBy(() -> get(null)).isInstanceOf(ShardproofException.class);
        net.ledgerNode().crash();
        assertThatThrownBy(() -> get(null)).isInstanceOf(ShardproofException.class);
        holders.get(2).reboot();
        net.advance(Duration.ofSeconds(2));

        assertThat(get(null)).isEqualTo("second");
        assertThatThrownBy(() -> put("third")).hasMessageContaining("the ledger");
        volume.close();
        volume = storage.live();
        assertThat(get(null)).as("after a restart").isEqualTo("second");
    }

    @Test
    void aLedgerThatHasLostTheAllocationHidesNoObject() throws IOException {
        serve();
        put("first");

        net.loseLedger(Member.LEDGER.wallet());

        assertThat(get(null)).isEqualTo("first");
    }
}
