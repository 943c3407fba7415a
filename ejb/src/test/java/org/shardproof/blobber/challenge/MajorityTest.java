package org.shardproof.blobber.challenge;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Majority;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.proof.Verdict;

/** The blobber before three validators that pass it, fail it, keep silent or send a ticket that is not theirs. */
@Timeout(120)
class MajorityTest {
    private final List<Wallet> validators =
            Stream.of(1, 2, 3).map(seed -> Wallet.generate(new Random(seed))).toList();
    private final List<String> asked = new CopyOnWriteArrayList<>();
    private volatile String verdicts = "ppp";
    private volatile Runnable whileJudging = () -> {};
    private ChallengedBlobber blobber;
    private ChallengeResponder responder;
    private Challenge model;

    @BeforeEach
    void open(@TempDir Path directory) throws IOException {
        blobber = new ChallengedBlobber(directory, this::judge);
        responder = blobber.newResponder();
        model = blobber.challenge(2 << 20, "");
        blobber.open.clear();
    }

    @AfterEach
    void close() {
        blobber.close();
    }

    private Challenge challenge(long round) {
        Challenge challenge = new Challenge(
                Hashes.sha3("challenge " + blobber.open.size()).hex(),
                1,
                round,
                model.allocationId(),
                model.blobberId(),
                round,
                model.allocationRoot(),
                1,
                null,
                IntStream.range(0, 3)
                        .mapToObj(i -> new Challenge.Validator(
                                new NodeId(validators.get(i).id()), "http://v" + i + ".invalid"))
                        .toList(),
                0,
                null,
                "",
                "",
                Hash.NONE,
                Hash.NONE,
                false);
        blobber.open.add(challenge);
        return challenge;
    }

    private Transport.Reply judge(Transport.Exchange exchange) {
        int index = exchange.uri().getHost().charAt(1) - '0';
        String id = Json.parse(exchange.body().get(0), JsonNode.class)
                .get("challenge_id")
                .asText();
        if (index == 0) {
            asked.add(id);
            whileJudging.run();
        }
        char verdict = verdicts.charAt(index);
        ShardproofException.require(verdict != '-', ErrorCode.TIMED_OUT, "away");
        return new Transport.Reply(
                200,
                Json.bytes(ValidationTicket.issue(
                        blobber.open.stream()
                                .filter(challenge -> challenge.id().equals(id))
                                .findFirst()
                                .orElseThrow(),
                        new Verdict(
                                verdict == 'f' ? Verdict.Code.CHALLENGE_VALIDATION_FAILED : Verdict.Code.SUCCESS, ""),
                        1,
                        validators.get(verdict == 'x' ? 0 : index))));
    }

    private void stepUntil(BooleanSupplier done) {
        do {
            try {
                responder.step();
            } catch (ShardproofException e) {
                assertThat(e).hasMessageMatching(".*(takes no transactions|away|invalid ticket)");
            }
        } while (!done.getAsBoolean());
    }

    private AnswerEntity row(Challenge challenge) {
        return blobber.database.read(entities -> entities.find(AnswerEntity.class, challenge.id()));
    }

    /** A failure that the silent validator could still turn is not submitted. */
    @ParameterizedTest
    @CsvSource({
        "ppp,PASSED,true",
        "pfp,PASSED,true",
        "pp-,PASSED,true",
        "ff-,FAILED,true",
        "fpf,FAILED,true",
        "pf-,FAILED,false",
        "p--,CANCELLED,false",
        "pxx,CANCELLED,false",
        "---,CANCELLED,false"
    })
    void ticketsAreCountedByMajority(String given, Majority result, boolean submitted) {
        verdicts = given;
        Challenge challenge = challenge(1);

        stepUntil(() -> row(challenge).timing().result() != null);
        assertThat(row(challenge).timing().result()).isEqualTo(result);
        assertThat(row(challenge).isAnswered()).isEqualTo(submitted);

        verdicts = "ppp";
        stepUntil(() -> row(challenge).isAnswered());
        assertThat(row(challenge).timing().result()).isEqualTo(submitted ? result : Majority.PASSED);
    }

    @Test
    void severalPagesAreDoneOldestFirstOnceEachAndFourAtATime() {
        List<Challenge> all =
                IntStream.range(0, 60).mapToObj(i -> challenge(1 + i / 3)).toList();
        CompletableFuture<Boolean> released = new CompletableFuture<>();
        whileJudging = released::join;
        verdicts = "pp-";

        stepUntil(() -> asked.size() >= 4);
        assertThat(asked)
                .containsExactlyInAnyOrderElementsOf(
                        all.subList(0, 4).stream().map(Challenge::id).toList());
        released.complete(true);
        stepUntil(() -> all.stream().allMatch(challenge -> row(challenge).isAnswered()));
        responder = blobber.newResponder();
        stepUntil(() -> true);

        assertThat(asked).hasSize(60).doesNotHaveDuplicates();
    }
}
