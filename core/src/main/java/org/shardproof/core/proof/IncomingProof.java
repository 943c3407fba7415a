package org.shardproof.core.proof;

import com.fasterxml.jackson.core.JsonToken;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

/**
 * A request's body, read just far enough to tell which challenge it answers. A short one may have its fields in any
 * order. A long one is judged as it arrives, so it must have them as both Züs and we write them: {@code challenge_id}
 * first, {@code meta_data} before {@code path}, and {@code file_id} before {@code list}.
 */
public final class IncomingProof {
    static final int HEAD_BYTES = 128 << 10;

    private final byte[] head;
    private final InputStream rest;

    private final String challengeId;

    /** {@code declaredLength} is negative when the sender gave none. */
    public IncomingProof(InputStream body, long declaredLength) {
        ProofInput.checkLength(declaredLength);
        try {
            this.head = body.readNBytes(HEAD_BYTES);
        } catch (IOException e) {
            throw ProofInput.brokeOff(e);
        }
        this.rest = body;
        this.challengeId = findId();
    }

    public String challengeId() {
        return challengeId;
    }

    /** Reads the rest. Throws for a body that is malformed, too large, or not the one with {@code requestHash}. */
    public Verdict judge(Challenge challenge, PublicKey owner, Hash requestHash) {
        if (!isShort()) {
            return judgeAsItComes(challenge, owner, requestHash);
        }
        // Most short proofs are in order too, and pass. Only the others are parsed a second time.
        if (passesAsItComes(challenge, owner, requestHash)) {
            return Verdict.PASSED;
        }
        ProofRequest whole = Json.parse(head, ProofRequest.class);
        checkHash(Hashes.sha3(head), requestHash);
        return ProofVerifier.verify(challenge, owner, whole);
    }

    private boolean isShort() {
        return head.length < HEAD_BYTES;
    }

    private boolean passesAsItComes(Challenge challenge, PublicKey owner, Hash requestHash) {
        try {
            return judgeAsItComes(challenge, owner, requestHash).passed();
        } catch (ShardproofException e) {
            return false;
        }
    }

    private Verdict judgeAsItComes(Challenge challenge, PublicKey owner, Hash requestHash) {
        ProofInput input = new ProofInput(new SequenceInputStream(new ByteArrayInputStream(head), rest));
        Verdict verdict = ProofVerifier.verify(challenge, owner, input);
        checkHash(input.finish(), requestHash);
        return verdict;
    }

    private String findId() {
        try {
            return leadingId(head);
        } catch (ShardproofException e) {
            if (!isShort()) {
                throw e;
            }
            return Json.parse(head, ProofRequest.class).challengeId();
        }
    }

    private static String leadingId(byte[] head) {
        return Json.stream(new ByteArrayInputStream(head), parser -> {
            JsonTokens.require(
                    parser.hasToken(JsonToken.START_OBJECT)
                            && JsonTokens.nextField(parser)
                            && parser.currentName().equals("challenge_id"),
                    "a long proof must begin with challenge_id");
            return Json.part(parser, String.class);
        });
    }

    private static void checkHash(Hash computed, Hash claimed) {
        ShardproofException.require(
                computed.equals(claimed), ErrorCode.INVALID_PARAMETERS, "the request hash is not that of the body");
    }
}
