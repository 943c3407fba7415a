package org.shardproof.network.credits;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.cli.home.DefaultAllocation;
import org.shardproof.cli.home.Home;
import org.shardproof.client.AllocationOption;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.TestFiles;

class DefaultAllocationTest extends StorageFixture {
    private TestCli cli;
    private Owner second;

    @Override
    protected Owner newOwner() {
        return net.newOwner(AllocationOption.PLAIN);
    }

    @BeforeEach
    void useTheFirstOfTwo() {
        second = net.newOwner(owner.wallet, Layout.DEFAULT, AllocationOption.PLAIN);
        cli = newCli();
        cli.run("ls", "/").succeeded();
    }

    private String chosen() {
        return cli.run("allocation", "default", "--json").json().get("id").asText();
    }

    @Test
    void whenItEndsNoOtherTakesItsPlaceUntilTheOwnerSaysSo() {
        assertThat(chosen()).isEqualTo(storage.id());
        storage.rental().end();

        cli.run("ls", "/").assertOneLineFailure("has ended", "allocation default ID");

        cli.run("allocation", "default", second.storage.id().substring(0, 8)).succeeded();
        cli.run("mkdir", "/here").succeeded();
        assertThat(second.storage.listAll("/")).hasSize(1);
    }

    @Test
    void oneThatTheLedgerHasLostIsNotReplaced() {
        new DefaultAllocation(new Home(cli.home()), owner.wallet.id()).set(new AllocationId("ab".repeat(32)));

        cli.run("mkdir", "/here").assertOneLineFailure("abababab", "is not known to the ledger");
        cli.run("ls", "/").assertOneLineFailure("abababab");
    }

    @Test
    void cancellingItInThisHomeMovesOnToTheOldest() throws IOException {
        cli.run("put", TestFiles.random(directory.resolve("file"), 10), "/kept-for-a-week")
                .succeeded();
        cli.run("allocation", "cancel", "--delete-files").succeeded();

        assertThat(chosen()).isEqualTo(second.storage.id());
    }
}
