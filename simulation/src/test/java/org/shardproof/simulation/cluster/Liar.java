package org.shardproof.simulation.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.shardproof.client.http.Transport;
import org.shardproof.core.TaskState;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.ambient.World;

/**
 * Makes a node lie, with its own key, while its code stays honest. A blobber serves altered bytes and acknowledges commits
 * that it drops. A validator signs the opposite verdict, and accuses the blobbers that served its samples.
 */
public final class Liar {
    private static final Pattern MARKER = Pattern.compile("name=\"write_marker\"\r\n\r\n(.*)\r\n");

    private final World world;
    private final Member member;
    private boolean lying;
    private boolean hasLied;

    public Liar(World world, Member member) {
        this.world = world;
        this.member = member;
    }

    public void setLying(boolean now) {
        lying = now;
    }

    public boolean hasLied() {
        return hasLied;
    }

    public Transport before(Transport honest) {
        return exchange -> {
            if (!lying) {
                return honest.send(exchange);
            }
            String route = exchange.uri().getPath();
            if (route.contains("/connection/commit/") && world.chance(0.3)) {
                return told(route, pretendedCommit(exchange));
            }
            Transport.Reply truth = honest.send(exchange);
            return truth.status() == 200
                    ? twisted(route, truth.body()).map(lie -> told(route, lie)).orElse(truth)
                    : truth;
        };
    }

    private Transport.Reply told(String route, byte[] lie) {
        hasLied = true;
        world.trace().count(member.role() == Role.BLOBBER ? Count.BLOBBER_LIES : Count.VALIDATOR_LIES, 1);
        world.trace().detail("lies on " + route);
        return new Transport.Reply(200, lie);
    }

    private Optional<byte[]> twisted(String route, byte[] truth) {
        if (route.contains("/file/download/") || route.endsWith("/sampling/blocks")) {
            RangeProof proof = RangeProof.parse(truth);
            return Optional.of(Json.bytes(new RangeProof(proof.nodes(), proof.indexes(), altered(proof.data()))));
        } else if (route.endsWith("/availability/piece")) {
            return Optional.of(altered(truth));
        } else if (route.endsWith("/challenge/new")) {
            return Optional.of(Json.bytes(opposite(Json.parse(truth, ValidationTicket.class))));
        } else if (route.endsWith("/sampling/tasks")) {
            return Optional.of(Json.bytes(
                    world.chance(0.7)
                            ? SampleStatus.failed(Finding.BAD_PIECE, 0)
                            : SampleStatus.of(TaskState.SUCCESS)));
        }
        return Optional.empty();
    }

    private byte[] altered(byte[] bytes) {
        byte[] copy = bytes.clone();
        copy[world.random().nextInt(copy.length)] ^= 1;
        return copy;
    }

    private static byte[] pretendedCommit(Transport.Exchange exchange) {
        String field = MARKER.matcher(new String(exchange.body().get(0), UTF_8))
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
        WriteMarker marker = Json.parse(field, WriteMarker.class);
        return Json.bytes(
                new BlobberReplies.Committed(marker.allocationRoot(), true, new BlobberReplies.StoredMarker(marker)));
    }

    private ValidationTicket opposite(ValidationTicket truth) {
        Function<String, ValidationTicket> signed = signature -> new ValidationTicket(
                truth.challengeId(),
                truth.blobberId(),
                truth.validatorId(),
                truth.validatorKey(),
                !truth.success(),
                truth.message(),
                truth.messageCode(),
                truth.timestamp(),
                signature);
        return signed.apply(member.wallet().sign(signed.apply("").digest()));
    }
}
