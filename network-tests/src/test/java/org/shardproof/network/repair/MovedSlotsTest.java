package org.shardproof.network.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.client.objects.read.ShardReader;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;

class MovedSlotsTest extends StorageFixture {
    private static final Layout LAYOUT = new Layout(2, 1);

    @Override
    protected Owner newOwner() {
        return net.newOwner(LAYOUT, AllocationOption.PLAIN);
    }

    @Test
    void aReadThatBeganBeforeSlotsMovedTurnsToTheirNewHolders() throws IOException {
        stored("before", 100);
        ObjectReader reader = new ObjectReader(LAYOUT, ShardReader.of(owner.allocation(), owner.clients, ""));
        for (int slot = 0; slot < 2; slot++) {
            net.ledger.execute(new Input.DrainNode(owner.slot(slot).blobberId(), true));
            owner.awaitRepair(slot);
            owner.awaitConfirmed();
        }
        Path after = stored("after", 1000);

        ByteArrayOutputStream read = new ByteArrayOutputStream();
        reader.read(owner.record("/after"), 0, 1000, read::write);

        assertThat(after).hasBinaryContent(read.toByteArray());
    }
}
