package org.shardproof.network.zus;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.URI;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.client.http.Transport;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.Role;
import org.shardproof.network.fixture.NetworkFixture;
import org.shardproof.simulation.network.Routes;
import org.shardproof.testing.zus.ZusAllocation;
import org.shardproof.testing.zus.ZusBlobber;
import org.shardproof.testing.zus.ZusLedger;
import org.shardproof.testing.zus.ZusReply;

/** Gives each test a network, and the Züs client's way to it. */
abstract class ZusFixture extends NetworkFixture {
    static Wallet stranger() {
        return Wallet.generate(Scheme.BLS0CHAIN, new SecureRandom());
    }

    ZusLedger zusLedger() {
        return new ZusLedger(this::send, net.ledgerUrl, net.ledgerKey.id());
    }

    /** 2+1 and 2 MiB, for a new wallet. */
    ZusAllocation allocate() {
        return allocate(request -> {});
    }

    ZusAllocation allocate(Consumer<ObjectNode> amend) {
        List<String> blobbers =
                net.nodes(Role.BLOBBER).stream().map(each -> each.id().hex()).toList();
        return ZusAllocation.create(zusLedger(), net.newWallet(Scheme.BLS0CHAIN), blobbers, amend);
    }

    /** Waits until the ledger has each blobber's latest marker, whose signature it shows to no stranger. */
    void awaitRedeemed(ZusAllocation zus) {
        for (ZusBlobber blobber : zus.blobbers()) {
            JsonNode latest = blobber.latestMarker();
            net.await(
                    "the marker to be redeemed",
                    () -> Optional.ofNullable(net.ledger
                                    .allocation(new AllocationId(zus.id()))
                                    .slot(blobber.slot())
                                    .redeemed())
                            .filter(marker -> marker.allocationRoot()
                                            .equals(new Hash(latest.required("allocation_root")
                                                    .asText()))
                                    && marker.prevAllocationRoot()
                                            .equals(new Hash(latest.required("prev_allocation_root")
                                                    .asText()))
                                    && marker.timestamp()
                                            == latest.required("timestamp").asLong())
                            .isPresent());
        }
    }

    private ZusReply send(String method, URI uri, Map<String, String> headers, byte[] body) {
        Routes.Answer answer = net.node(uri.getHost())
                .answer(new Transport.Exchange(
                        method, uri, headers, List.of(body), Duration.ofMinutes(1), Integer.MAX_VALUE));
        return new ZusReply(method + " " + uri, answer.status(), answer.headers(), answer.body());
    }
}
