package org.shardproof.core.ledger.trail;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

/** A {@link Statement} as the JSON text that the ledger signed, so that whoever checks it need not write JSON the same way. */
public record SignedStatement(String statement, String signature) implements Signed {
    public static SignedStatement of(Statement statement, Wallet ledger) {
        String text = Json.text(statement);
        return new SignedStatement(text, ledger.sign(new SignedStatement(text, "").digest()));
    }

    public Statement open(PublicKey ledger) {
        ShardproofException.require(
                ledger.signed(this),
                ErrorCode.INVALID_SIGNATURE,
                "a statement of the ledger was altered, or is from another ledger");
        return Json.parseLarge(statement.getBytes(UTF_8), Statement.class);
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-statement-1", statement);
    }
}
