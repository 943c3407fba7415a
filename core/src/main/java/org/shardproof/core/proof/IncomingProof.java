package org.shardproof.core.proof;

import com.fasterxml.jackson.core.JsonToken;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.PublicKey;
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
    private final @Nullable ProofRequest whole;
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
        this.whole = head.length < HEAD_BYTES ? Json.parse(head, ProofRequest.class) : null;
        this.challengeId = whole == null ? leadingId(head) : whole.challengeId();
    }

    public String challengeId() {
        return challengeId;
    }

    /** Reads the rest. Throws for a body that is malformed, too large, or not the one with {@code requestHash}. */
    public Verdict judge(Challenge challenge, PublicKey owner, String requestHash) {
        if (whole != null) {
            checkHash(Hashes.sha3(head), requestHash);
            return ProofVerifier.verify(challenge, owner, whole);
        }
        ProofInput input = new ProofInput(new SequenceInputStream(new ByteArrayInputStream(head), rest));
        Verdict verdict = ProofVerifier.verify(challenge, owner, input);
        checkHash(input.finish(), requestHash);
        return verdict;
    }

    private static String leadingId(byte[] head) {
        return Json.stream(new ByteArrayInputStream(head), parser -> {
            Tokens.require(
                    parser.hasToken(JsonToken.START_OBJECT)
                            && Tokens.nextField(parser)
                            && parser.currentName().equals("challenge_id"),
                    "a long proof must begin with challenge_id");
            return Json.part(parser, String.class);
        });
    }

    private static void checkHash(String computed, String claimed) {
        ShardproofException.require(
                computed.equals(claimed), ErrorCode.INVALID_PARAMETERS, "the request hash is not that of the body");
    }
}
