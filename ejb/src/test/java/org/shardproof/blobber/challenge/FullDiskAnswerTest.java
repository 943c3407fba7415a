package org.shardproof.blobber.challenge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.Transport;
import org.shardproof.core.io.Json;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.node.FailingFiles;
import org.shardproof.node.auth.Credentials;
import org.shardproof.testing.SmallDisk;

/** A blobber goes on proving when it can store neither its answer nor its proof. */
@Timeout(120)
class FullDiskAnswerTest {
    @TempDir
    private Path directory;

    private ChallengedBlobber blobber;
    private final List<Boolean> verdicts = new CopyOnWriteArrayList<>();

    @AfterEach
    void close() {
        FailingFiles.remove();
    }

    @Test
    void whenItsDatabaseFails() throws IOException {
        FailingFiles.install();
        try (ChallengedBlobber opened = open()) {
            opened.challenge(2 << 20, "http://validator.invalid");
            FailingFiles.fail(FailingFiles.Fault.WRITES);
            assertSubmitsAPass();
        }
    }

    @Test
    void whenALongProofHasNoRoom() throws IOException {
        try (SmallDisk disk = new SmallDisk(directory, 16);
                ChallengedBlobber opened = open()) {
            opened.challenge(256 << 20, "http://validator.invalid");
            disk.fill();
            assertSubmitsAPass();
        }
    }

    private ChallengedBlobber open() {
        blobber = new ChallengedBlobber(directory, exchange -> {
            ValidationTicket ticket = blobber.validator.validate(
                    new Credentials("POST", "", name -> exchange.headers().getOrDefault(name, "")),
                    new ByteArrayInputStream(exchange.body().get(0)),
                    -1);
            verdicts.add(ticket.success());
            return new Transport.Reply(200, Json.bytes(ticket));
        });
        return blobber;
    }

    /** This ledger refuses every transaction, which shows that the blobber has come as far as sending its answer. */
    private void assertSubmitsAPass() {
        ChallengeResponder responder = blobber.newResponder();
        assertThatThrownBy(() -> {
                    while (true) {
                        responder.step();
                    }
                })
                .hasMessageContaining("takes no transactions");
        assertThat(verdicts).containsExactly(true);
    }
}
