package org.shardproof.network.protection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.List;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.simulation.cluster.StolenKey;

/** An allocation to protect, and a second client that has its owner's key. */
abstract class ProtectedFixture extends StorageFixture {
    static final Duration PERIOD = Duration.ofDays(10);

    StolenKey thief() {
        return new StolenKey(net.clients(owner.wallet), owner.id());
    }

    /** By the ledger, and by a blobber that is asked alone. */
    void assertBothRefuse(ObjectChange... changes) {
        assertRefused(ErrorCode.PROTECTED, "protect", () -> thief().record(changes));
        assertThatThrownBy(() -> thief().commitOn(0, changes)).hasMessageContaining("protect");
    }

    void letThePeriodPass() {
        net.skip(PERIOD.plusMinutes(10));
        net.advance(TestNetwork.ROUND);
    }

    List<String> alerts() {
        return net.ledger.status("").alerts().stream()
                .filter(alert -> alert.kind() == Alert.Kind.DELETION_NOTICE)
                .map(Alert::message)
                .toList();
    }

    void write(String remote, String text) {
        storage.put(new ByteArrayInputStream(text.getBytes(UTF_8)), remote, Progress.NONE);
    }

    static String text(Storage from, String remote) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        from.read(remote, 0, Long.MAX_VALUE, out);
        return out.toString(UTF_8);
    }
}
