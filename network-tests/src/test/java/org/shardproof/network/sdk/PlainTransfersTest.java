package org.shardproof.network.sdk;

import org.shardproof.client.AllocationOption;
import org.shardproof.network.fixture.Owner;

/** The same transfers where each file is an object. */
class PlainTransfersTest extends TransfersTest {
    @Override
    protected Owner newOwner() {
        return net.newOwner(AllocationOption.PLAIN);
    }
}
