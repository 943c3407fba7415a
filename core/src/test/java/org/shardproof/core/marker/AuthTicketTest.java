package org.shardproof.core.marker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

class AuthTicketTest {
    private static final AllocationId ALLOCATION =
            new AllocationId(Hashes.sha3("allocation").hex());
    private static final Wallet OWNER = Wallet.generate(new Random(1));
    private static final Wallet READER = Wallet.generate(new Random(2));

    private static ObjectRecord directory(String path) {
        return ObjectRecord.directory(ALLOCATION, 2, false, new RemotePath(path), "", List.of());
    }

    private static ObjectRecord file(String path) {
        return ObjectRecord.file(
                new RemotePath(path),
                "",
                0,
                new CodedContent(0, new Hash(ALLOCATION.hex()), List.of(), null),
                Attributes.NONE);
    }

    private static AuthTicket ticket(ObjectRecord shared) {
        return AuthTicket.issue(ALLOCATION, shared, READER.id(), 200, 100, OWNER);
    }

    @Test
    void coversWhatLiesBelowAndNothingBeside() {
        assertThat(Stream.of("/a", "/a/b", "/a/b/c", "/ab", "/A", "/", "/b/a")
                        .filter(path -> ticket(directory("/a")).covers(directory(path))))
                .containsExactly("/a", "/a/b", "/a/b/c");
        assertThat(Stream.of(file("/a"), directory("/a"), file("/a/b")).filter(ticket(file("/a"))::covers))
                .containsExactly(file("/a"));
    }

    @Test
    void admitsItsWalletFromItsDateToItsExpiry() {
        AuthTicket ticket = ticket(file("/a"));
        ticket.checkAdmits(READER.id(), OWNER.publicKey(), ALLOCATION, 98);
        ticket.checkAdmits(READER.id(), OWNER.publicKey(), ALLOCATION, 199);

        assertThatThrownBy(() -> ticket.checkAdmits(READER.id(), OWNER.publicKey(), ALLOCATION, 97))
                .hasMessageContaining("future");
        assertThatThrownBy(() -> ticket.checkAdmits(READER.id(), OWNER.publicKey(), ALLOCATION, 200))
                .hasMessageContaining("expired");
        assertThatThrownBy(() -> ticket.checkAdmits(OWNER.id(), OWNER.publicKey(), ALLOCATION, 150))
                .hasMessageContaining("another wallet");
        assertThatThrownBy(() -> ticket.checkAdmits(READER.id(), OWNER.publicKey(), new AllocationId(OWNER.id()), 150))
                .hasMessageContaining("not the owner's");
        assertThatThrownBy(() -> ticket.signedBy(READER).checkAdmits(READER.id(), OWNER.publicKey(), ALLOCATION, 150))
                .hasMessageContaining("not the owner's");
    }

    @Test
    void survivesMailAndSaysWhenItIsCut() {
        AuthTicket ticket = ticket(file("/" + "\u0001".repeat(255)));
        String text = ticket.encoded();

        assertThat(AuthTicket.parse(" " + text.replaceAll(".{76}", "$0\r\n") + "\n"))
                .isEqualTo(ticket);
        assertThat(AuthTicket.parse(Json.text(ticket))).isEqualTo(ticket);
        assertThatThrownBy(() -> AuthTicket.parse(text.substring(0, 100))).hasMessageContaining("cut short");
    }
}
