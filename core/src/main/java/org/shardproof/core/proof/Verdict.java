package org.shardproof.core.proof;

import java.util.Locale;
import org.shardproof.core.ErrorBody;

/** A validator's judgement of a proof. */
public record Verdict(Code code, String message) {
    static final Verdict PASSED = new Verdict(Code.SUCCESS, "Challenge passed");

    public enum Code {
        SUCCESS,
        WRITE_MARKER_VALIDATION_FAILED,
        CHALLENGE_VALIDATION_FAILED;

        public String wire() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The message may quote the answer, which is of any length. */
    public Verdict {
        message = ErrorBody.shorten(message);
    }

    static Verdict failed(String message) {
        return new Verdict(Code.CHALLENGE_VALIDATION_FAILED, message);
    }

    public boolean passed() {
        return code == Code.SUCCESS;
    }
}
