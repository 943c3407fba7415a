package org.shardproof.core.ledger;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.io.Json;

/** A signed call to the storage contract. */
public record Transaction(
        String hash,
        String version,
        String clientId,
        String publicKey,
        String toClientId,
        String chainId,
        int transactionType,
        String transactionData,
        long transactionValue,
        long transactionNonce,
        long creationDate,
        String signature)
        implements Signed {

    public static final String STORAGE_CONTRACT = "6dba10422e368813802877a85039d3985d96760ed844092319743fb3a76712d7";
    public static final int CONTRACT_CALL = 1000;

    /** The content of {@code transactionData}. The function named decides the type of the input. */
    public record Call(String name, @Nullable JsonNode input) {}

    /** {@code chainId} is the ledger's id. */
    public static Transaction call(Wallet sender, String chainId, long nonce, long date, Input input) {
        String data = Json.text(new Call(input.function().wire(), Json.tree(input)));
        BiFunction<String, String, Transaction> with = (hash, signature) -> new Transaction(
                hash,
                "1.0",
                sender.id(),
                sender.publicKey().hex(),
                STORAGE_CONTRACT,
                chainId,
                CONTRACT_CALL,
                data,
                0,
                nonce,
                date,
                signature);
        String hash = with.apply("", "").digest();
        return with.apply(hash, sender.sign(hash));
    }

    /** Whether the hash is this transaction's, and the sender signed it. */
    public boolean isAuthentic() {
        PublicKey key = new PublicKey(publicKey);
        return key.id().equals(clientId) && hash.equals(digest()) && key.verifies(hash, signature);
    }

    @Override
    public String signedText() {
        return Hashes.join(
                creationDate, transactionNonce, clientId, toClientId, transactionValue, Hashes.sha3(transactionData));
    }
}
