package org.shardproof.network.zus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.zus.ZusOperation.copy;
import static org.shardproof.testing.zus.ZusOperation.delete;
import static org.shardproof.testing.zus.ZusOperation.mkdir;
import static org.shardproof.testing.zus.ZusOperation.move;
import static org.shardproof.testing.zus.ZusOperation.rename;
import static org.shardproof.testing.zus.ZusOperation.update;
import static org.shardproof.testing.zus.ZusOperation.upload;
import static org.shardproof.testing.zus.ZusReply.each;
import static org.shardproof.testing.zus.ZusReply.fields;
import static org.shardproof.testing.zus.ZusReply.values;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.core.hash.Hashes;
import org.shardproof.testing.zus.ZusAllocation;
import org.shardproof.testing.zus.ZusBlobber;
import org.shardproof.testing.zus.ZusConnection;
import org.shardproof.testing.zus.ZusFile;
import org.shardproof.testing.zus.ZusReply;
import org.shardproof.testing.zus.ZusRequest;
import org.shardproof.testing.zus.ZusTree;

/** Who may do what on a Züs client's allocation, where a signature covers no request. */
class ZusAuthorityTest extends ZusFixture {
    private static final ZusFile SHARED = ZusFile.random("/shared/deep/file", 100);
    private static final ZusFile BESIDE = ZusFile.random("/shared.txt", 100);

    private ZusAllocation zus;
    private ZusBlobber owner;

    private ZusBlobber guest;

    @BeforeEach
    void store() {

        zus = allocate().only(0);
        owner = zus.first();
        guest = owner.as(stranger());
        zus.write(upload(SHARED), upload(BESIDE));
    }

    @Test
    void aStrangerIsRefusedOnEveryRoute() {
        assertEverySignedRouteRefuses(guest, "invalid_operation");
        assertMarkerRoutesRefuse(guest, "invalid_operation");
        guest.redeem(guest.readMarker(zus.owner().id(), 1, 1)).send().assertPlainError("invalid_operation");
    }

    @Test
    void soIsOneWhoClaimsTheOwnersKey() {
        ZusBlobber impostor = new ZusBlobber(
                owner.transport(),
                zus.id(),
                owner.layout(),
                0,
                owner.id(),
                owner.url(),
                zus.owner(),
                guest.signature(),
                guest.signatureV2());

        assertEverySignedRouteRefuses(impostor, "invalid_signature");
        assertMarkerRoutesRefuse(impostor, "write_marker_verification_failed");
        impostor.redeem(guest.readMarker(zus.owner().id(), 1, 1)).send().assertPlainError("invalid_signature");
    }

    @Test
    void claimingAWalletsKeyDoesNotTellWhetherItHasAShare() {
        share(ticket(SHARED.path(), "f", guest.wallet().id(), 0), 0);

        for (ZusBlobber claimed : List.of(guest, owner.as(stranger()))) {
            claimed.redeem(owner.readMarker(zus.owner().id(), 1, 1)).send().assertPlainError("invalid_signature");
        }
    }

    @Test
    void eitherSignatureServesButTheSecondOverridesTheFirst() {
        String forAnother = zus.owner().sign(Hashes.sha3(zus.id() + owner.url() + "/"));

        assertThat(owner.list("/").without("X-App-Client-Signature").ok())
                .isEqualTo(owner.list("/").without("X-App-Client-Signature-V2").ok());
        owner.list("/").header("X-App-Client-Signature-V2", forAnother).send().assertError("invalid_signature");
        guest.list("/").header("X-App-Client-ID", zus.owner().id()).send().assertError("invalid_signature");
    }

    @Test
    void unsignedListsAndDownloadsAreRefusedByDefault() {
        JsonNode ticket = share(ticket("/shared", "d", guest.wallet().id(), 0), 0);

        assertThat(owner.list("/").unsigned().send().text()).contains("invalid_signature", "unsigned.lists=1");
        guest.list("/shared").with("auth_token", ticket).unsigned().send().assertError("invalid_signature");
        owner.download(SHARED.path(), 0, 1).unsigned().send().assertPlainError("invalid_signature");
    }

    @Test
    void aShareThatNeedsProxyReEncryptionIsRefusedAsUnsupported() {
        ObjectNode ticket = ticket(SHARED.path(), "f", guest.wallet().id(), 0).deepCopy();
        ticket.put("re_encryption_key", "{\"r1Bytes\":\"AA==\"}").put("encrypted", true);

        assertThat(register(owner, ticket, 0).send().text())
                .contains("invalid_authticket", "proxy re-encryption, which is not supported");
    }

    @Test
    void aFilesTicketOpensThatFileToThatWalletAndHidesItsPath() {
        JsonNode ticket = ticket(SHARED.path(), "f", guest.wallet().id(), 0);
        assertShut(guest, SHARED.path(), ticket);

        share(ticket, 0);

        assertOpen(guest, ticket);
        assertThat(values(guest.meta(SHARED.path()).with("auth_token", ticket).ok()))
                .containsEntry("name", "file")
                .doesNotContainKey("path");
        assertThat(values(guest.redeem(guest.readMarker(zus.owner().id(), 1, 1)).ok()))
                .containsEntry("success", "true");
        assertShut(guest, BESIDE.path(), ticket);
        assertShut(guest, "/shared/deep", ticket);
        assertShut(owner.as(stranger()), SHARED.path(), ticket);
        assertShut(
                guest,
                BESIDE.path(),
                ticket.<ObjectNode>deepCopy().put("file_path_hash", owner.lookupHash(BESIDE.path())));
    }

    @Test
    void aDirectorysTicketCoversAllBelowItAndNothingBeside() {
        JsonNode ticket = share(ticket("/shared", "d", guest.wallet().id(), 0), 0);

        JsonNode listing = guest.list("/shared/deep").with("auth_token", ticket).ok();

        assertOpen(guest, ticket);
        assertThat(each(listing.required("list"), "/lookup_hash")).containsExactly(owner.lookupHash(SHARED.path()));
        assertThat(listing.findValues("path")).isEmpty();
        assertThat(each(
                        guest.refs("/shared", "regular")
                                .with("auth_token", ticket)
                                .ok()
                                .required("refs"),
                        "/name"))
                .containsExactly("shared", "deep", "file");
        assertShut(guest, BESIDE.path(), ticket);
        assertShut(guest, "/", ticket);
        assertShut(guest, "/shared/absent", ticket);
        guest.objectTree("/shared").with("auth_token", ticket).send().assertErrorWithoutCode(400, "invalid_operation");
    }

    @Test
    void aTicketWithoutAClientAdmitsAnybodyUntilItIsRevoked() {
        JsonNode ticket = share(ticket(SHARED.path(), "f", "", 0), 0);
        assertOpen(guest, ticket);
        assertThat(values(revoke(owner, guest.wallet().id()).ok())).containsEntry("status", "404");
        assertOpen(guest, ticket);

        assertThat(values(revoke(owner, "").ok()))
                .containsEntry("status", "204")
                .containsKey("message");
        assertShut(guest, SHARED.path(), ticket);
    }

    @Test
    void revokingEndsReadsAndPayments() {
        JsonNode ticket = share(ticket(SHARED.path(), "f", guest.wallet().id(), 0), 0);

        assertThat(values(revoke(owner, guest.wallet().id()).ok())).containsEntry("status", "204");

        assertShut(guest, SHARED.path(), ticket);
        guest.redeem(guest.readMarker(zus.owner().id(), 1, 1)).send().assertPlainError("invalid_operation");
        assertThat(values(revoke(owner, guest.wallet().id()).ok())).containsEntry("status", "404");
    }

    @Test
    void aShareOpensOnlyOnceItIsAvailable() {
        JsonNode ticket = ticket(SHARED.path(), "f", guest.wallet().id(), ZusBlobber.now() + 7200);

        assertShut(guest, SHARED.path(), share(ticket, ZusBlobber.now() + 3600));
        assertOpen(guest, share(ticket, ZusBlobber.now() - 1));
    }

    @Test
    void aTicketExpires() {
        JsonNode ticket = share(ticket(SHARED.path(), "f", guest.wallet().id(), ZusBlobber.now() + 3600), 0);
        assertOpen(guest, ticket);

        net.skip(Duration.ofHours(1));

        assertShut(guest, SHARED.path(), ticket);
        register(owner, ticket, 0).send().assertError("invalid_authticket");
    }

    private void assertEverySignedRouteRefuses(ZusBlobber caller, String code) {
        String path = SHARED.path();
        Stream.of(
                        upload(ZusFile.random("/new", 5)),
                        update(SHARED),
                        delete(path),
                        rename(path, "other"),
                        move(path, "/"),
                        copy(path, "/"),
                        mkdir("/new"))
                .forEach(operation -> operation.tryOn(caller).assertError(code));
        Stream.of(
                        caller.request("POST", "connection/create").with("connection_id", "theirs"),
                        caller.request("GET", "file/latestwritemarker"),
                        caller.request("GET", "file/referencepath").with("path", path),
                        caller.list("/"),
                        caller.meta(path),
                        caller.refs("/", "regular"),
                        register(caller, ticket(path, "f", guest.wallet().id(), 0), 0),
                        revoke(caller, ""))
                .forEach(request -> request.send().assertError(code));
        Stream.of(caller.lock("theirs"), caller.unlock("theirs"), caller.download(path, 0, 1))
                .forEach(request -> request.send().assertPlainError(code));
        caller.objectTree("/").send().assertErrorWithoutCode(400, code);
    }

    /** The markers are right in all but their signer, and the connection is the owner's. */
    private void assertMarkerRoutesRefuse(ZusBlobber caller, String code) {
        JsonNode before = owner.latestMarker();
        ZusConnection staged = zus.connect().stage(mkdir("/staged"));
        ZusConnection.Draft draft = staged.draft(owner, staged.nextTimestamp());
        Function<ObjectNode, JsonNode> signed = marker ->
                zus.markers().signed(marker.put("client_id", caller.wallet().id()), guest.wallet());

        Stream.of(
                        caller.commit(staged.id, signed.apply(draft.marker()), draft.fileIds()),
                        caller.rollback(staged.id, signed.apply(zus.markers().undoing(owner))))
                .forEach(request -> request.header("X-App-Client-Signature", caller.signature())
                        .send()
                        .assertErrorWithoutCode(400, code));

        assertThat(owner.latestMarker()).isEqualTo(before);
    }

    private void assertOpen(ZusBlobber reader, JsonNode ticket) {
        assertThat(download(reader, SHARED.path(), ticket).bytes()).isEqualTo(SHARED.shard(owner));
    }

    private void assertShut(ZusBlobber reader, String path, JsonNode ticket) {
        Stream.of(reader.meta(path), reader.list(path), reader.refs(path, "regular"))
                .forEach(request -> request.with("auth_token", ticket).send().assertError("invalid_authticket"));
        download(reader, path, ticket).assertPlainError("invalid_authticket");
    }

    private static ZusReply download(ZusBlobber reader, String path, JsonNode ticket) {
        return reader.download(path, 0, 1)
                .header(
                        "X-Auth-Token",
                        Base64.getEncoder().encodeToString(ticket.toString().getBytes(UTF_8)))
                .send();
    }

    private JsonNode ticket(String path, String type, String clientId, long expiration) {
        return ZusBlobber.sign(
                ZusReply.JSON
                        .createObjectNode()
                        .put("allocation_id", zus.id())
                        .put("client_id", clientId)
                        .put("owner_id", zus.owner().id())
                        .put("file_path_hash", owner.lookupHash(path))
                        .put("file_name", ZusTree.name(path))
                        .put("reference_type", type)
                        .put("re_encryption_key", "")
                        .put("expiration", expiration)
                        .put("timestamp", ZusBlobber.now())
                        .put("actual_file_hash", type.equals("f") ? SHARED.hash() : "")
                        .put("encrypted", false),
                "allocation_id:client_id:owner_id:file_path_hash:file_name:reference_type:re_encryption_key"
                        + ":expiration:timestamp:actual_file_hash:encrypted",
                zus.owner());
    }

    private JsonNode share(JsonNode ticket, long availableAfter) {
        assertThat(fields(register(owner, ticket, availableAfter).ok())).contains("message");
        return ticket;
    }

    private ZusRequest register(ZusBlobber caller, JsonNode ticket, long availableAfter) {
        return caller.request("POST", "marketplace/shareinfo")
                .with("auth_ticket", ticket)
                .with("encryption_public_key", "")
                .with("available_after", availableAfter);
    }

    private ZusRequest revoke(ZusBlobber caller, String clientId) {
        return caller.request("DELETE", "marketplace/shareinfo")
                .with("path", SHARED.path())
                .with("refereeClientID", clientId);
    }
}
