package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.blobber.access.AccessControl;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** A Züs client buys blocks without its ticket. Whether it may must not tell a stranger that there is a share for anyone. */
class ZusSharesTest {
    private static final String STRANGER = Hashes.sha3("stranger").hex();
    private static final String READER = Hashes.sha3("reader").hex();

    private SteppedBlobber net;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedBlobber(directory);
    }

    @AfterEach
    void close() {
        net.close();
    }

    private SlotTerms allocate() {
        return SlotTerms.of(net.ledger.allocation(net.allocate(false)), net.id());
    }

    private AuthTicket shareWithAnyone(SlotTerms terms) {
        ObjectRecord folder = ObjectRecord.directory(terms.allocationId(), 2, false, RemotePath.ROOT, "", List.of());
        AuthTicket ticket = AuthTicket.issue(
                terms.allocationId(), folder, "", 0, net.clock.instant().getEpochSecond(), net.owner);
        net.blobber.reading().shares().register(terms, ticket, 0);
        return ticket;
    }

    private void pay(SlotTerms terms, String clientId) {
        net.blobber.reading().authorizer().admitToPay(new AccessControl.Sender(terms, clientId, false), "");
    }

    @Test
    void freeBlocksAreSoldOnlyToAWalletThatHasShownATicketStillInForce() {
        SlotTerms terms = allocate();
        assertRefused(ErrorCode.INVALID_OPERATION, () -> pay(terms, STRANGER));
        AuthTicket ticket = shareWithAnyone(terms);

        net.blobber.reading().authorizer().admit(new AccessControl.Sender(terms, READER, false), ticket.encoded());

        assertThatCode(() -> pay(terms, READER)).doesNotThrowAnyException();
        assertRefused(ErrorCode.INVALID_OPERATION, () -> pay(terms, STRANGER));
        net.blobber.reading().shares().revoke(terms, ticket.filePathHash(), "");
        assertRefused(ErrorCode.INVALID_OPERATION, () -> pay(terms, READER));
    }

    @Test
    void blocksWithAPriceAreSoldWhetherOrNotThereIsAShareButOpenNothing() {
        net.call(
                net.delegate,
                new Input.UpdateBlobberSettings(
                        net.id(), Json.parse("{\"terms\": {\"read_price\": 100000000}}", NodeSettings.class)));
        SlotTerms terms = allocate();

        assertThatCode(() -> pay(terms, STRANGER)).doesNotThrowAnyException();
        shareWithAnyone(terms);
        assertThatCode(() -> pay(terms, STRANGER)).doesNotThrowAnyException();
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                () -> net.blobber
                        .reading()
                        .authorizer()
                        .admitToShards(new AccessControl.Sender(terms, STRANGER, false), ""));
    }
}
