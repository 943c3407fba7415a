package org.shardproof.network.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.network.fixture.NodeTables.tablesWith;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.MarkedFixture;
import org.shardproof.network.fixture.Owner;

/** What nodes keep of a name after its allocation has been marked, and its file moved to a random one. */
class OldNamesTest extends MarkedFixture {
    private static final RemotePath OLD = new RemotePath("/secret/secret.png");

    /** Encrypted, as every allocation that is converted. */
    @Override
    protected Owner newOwner() {
        return net.newOwner();
    }

    @Test
    void onlyTheLogsKeepIt() {
        putEmpty(OLD, Attributes.NONE);
        AuthTicket ticket = AuthTicket.issue(owner.id(), owner.record(OLD.text()), "", 0, 0, owner.wallet);
        owner.ledger.execute(new Input.AddShare(Share.of(ticket, 0)));
        owner.clients.blobber(owner.allocation(), owner.slot(0)).share(ticket, 0);
        String pathHash = OLD.lookupHash(owner.id()).hex();
        assertThat(tablesWith(owner.holder(0), pathHash)).contains("share", "tree_ref");
        assertThat(tablesWith(owner.holder(0), "image/png")).contains("tree_ref");

        mark(MinClient.THIS_LEVEL);
        RemotePath directory = new RemotePath("/files");
        commit(
                new ObjectChange.Mkdir(directory, ""),
                new ObjectChange.Move(OLD, directory.child("1234")),
                new ObjectChange.Remove(OLD.parent(), false));
        assertThat(tablesWith(net.ledgerNode(), "secret")).containsExactly("recorded_version");
        commit(new ObjectChange.Mkdir(directory, "2027-01-01T00:00:00Z"));
        net.advance(Duration.ofSeconds(16));

        assertThat(tablesWith(net.ledgerNode(), pathHash)).containsExactly("chain_transaction");
        assertThat(tablesWith(owner.holder(0), "secret")).containsExactly("recorded_version");
        assertThat(tablesWith(owner.holder(0), pathHash)).isEmpty();
        assertThat(tablesWith(owner.holder(0), "image/png")).isEmpty();
    }
}
