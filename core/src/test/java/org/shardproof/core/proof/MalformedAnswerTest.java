package org.shardproof.core.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.JsonEdits.edited;
import static org.shardproof.core.JsonEdits.with;
import static org.shardproof.core.Parties.ALLOCATION;
import static org.shardproof.core.Parties.OWNER;
import static org.shardproof.core.Parties.STRANGER;
import static org.shardproof.core.Refusals.assertRefused;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;

class MalformedAnswerTest {
    private static final List<Object> JUNK = Arrays.asList(
            null, "", "zz", "\uD83D\n", -1, Long.MAX_VALUE, true, List.of(), Map.of(), Collections.singletonList(null));

    @Test
    void noFieldCanCrashTheCheckOrMakeUpForALostLeaf() {
        Answer honest = new HeldSlot().put("/a/file", 70_000).mkdir("/b/c").answer(0, 1);
        JsonNode dataless = Json.tree(honest.set(
                        "/challenge_proof/data",
                        new byte[honest.request().challengeProof().data().length])
                .request());

        assertThat(pointers(dataless, "")).hasSizeGreaterThan(100).allSatisfy(pointer -> {
            for (Object junk : JUNK) {
                assertThat(passes(honest.challenge(), edited(dataless, pointer, junk)))
                        .as("%s = %s", pointer, junk)
                        .isFalse();
            }
        });
    }

    @Test
    void aRefusalThatQuotesTheAnswerStaysShort() {
        Verdict verdict = new HeldSlot()
                .put("/file", 1)
                .answer(1)
                .set("/object_path/path/path", "😀".repeat(50_000))
                .verdict();

        assertThat(verdict.passed()).isFalse();
        assertThat(verdict.message()).hasSizeLessThan(700);
    }

    @Test
    void aSavedCaseMustBeAboutItsOwnAllocationAndOwner() {
        Answer answer = new HeldSlot().put("/file", 1).answer(1);
        SavedProof saved = new SavedProof(
                answer.challenge(),
                new SavedProof.Owned(ALLOCATION, OWNER.id(), OWNER.publicKey().hex()),
                answer.request());

        assertThat(saved.verify().passed()).isTrue();
        assertRefused(ErrorCode.INVALID_PARAMETERS, with(saved, "/allocation/id", "other")::verify);
        assertRefused(ErrorCode.INVALID_PARAMETERS, with(saved, "/allocation/owner_id", STRANGER.id())::verify);
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> with(saved, "/request", null))
                .hasMessageContaining("request is missing");
    }

    /** Parsing may refuse the answer. Once it has parsed, there must be a verdict that can be sent. */
    private static boolean passes(Challenge challenge, JsonNode answer) {
        ProofRequest request;
        try {
            request = Json.parse(Json.bytes(answer), ProofRequest.class);
        } catch (ShardproofException refusal) {
            return false;
        }
        Verdict verdict = ProofVerifier.verify(challenge, OWNER.publicKey(), request);
        return Json.parse(Json.bytes(verdict), Verdict.class).passed();
    }

    private static List<String> pointers(JsonNode node, String at) {
        Stream<String> steps = node.isArray()
                ? IntStream.range(0, node.size()).mapToObj(String::valueOf)
                : node.propertyStream().map(Map.Entry::getKey);
        return steps.flatMap(step -> Stream.concat(
                        Stream.of(at + "/" + step), pointers(node.at("/" + step), at + "/" + step).stream()))
                .toList();
    }
}
