package org.shardproof.core.ledger.transaction;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Salts;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

/** A signed transfer, piece of data, or call to the storage contract. */
public record Transaction(
        Hash hash,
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
    public static final int TRANSFER = 0;
    public static final int DATA = 10;
    public static final int CONTRACT_CALL = 1000;

    /** No hash covers {@code chainId}, so our own transactions name their ledger at the start of their data, where one does. */
    private static final Pattern BINDING = Pattern.compile("\\{\"ledger_id\":\"([0-9a-f]{64})\"");

    /**
     * The content of a call's {@code transactionData}. The function named decides the type of the input. The salt tells equal
     * calls apart, and keeps the hash of withheld data from confirming a guess at it.
     */
    private record Call(
            @JsonInclude(JsonInclude.Include.NON_EMPTY) String ledgerId,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) String salt,
            String name,
            @Nullable JsonNode input) {}

    private record Binding(
            String ledgerId,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) String salt) {}

    private record Named(String name) {}

    /** What a transaction does, before it has a nonce, a date and a signature. A call has an {@code input} in place of {@code data}. */
    public record Draft(
            int type,
            String to,
            String data,
            long value,
            @Nullable Input input) {
        public Draft(int type, String to, String data, long value) {
            this(type, to, data, value, null);
        }

        public static Draft call(Input input, long value) {
            return new Draft(CONTRACT_CALL, STORAGE_CONTRACT, "", value, input);
        }

        public static Draft transfer(String to, long value) {
            return new Draft(TRANSFER, to, "", value);
        }

        /** {@code chainId} is the id of the only ledger that may run it, or empty for any. */
        public Transaction signedBy(Wallet sender, String chainId, long nonce, long date) {
            return signedBy(sender, chainId, nonce, date, "");
        }

        /** Two that differ in nothing, not even the {@code salt}, are one transaction to the ledger. */
        public Transaction signedBy(Wallet sender, String chainId, long nonce, long date, String salt) {
            String signedData = dataFor(sender, chainId, nonce, date, salt);
            BiFunction<Hash, String, Transaction> with = (hash, signature) -> new Transaction(
                    hash,
                    "1.0",
                    sender.id(),
                    sender.publicKey().hex(),
                    to,
                    chainId,
                    type,
                    signedData,
                    value,
                    nonce,
                    date,
                    signature);
            Hash hash = with.apply(Hash.NONE, "").digest();
            return with.apply(hash, sender.sign(hash));
        }

        private String dataFor(Wallet sender, String ledgerId, long nonce, long date, String salt) {
            if (input == null) {
                return data.isEmpty() && !ledgerId.isEmpty() ? Json.text(new Binding(ledgerId, salt)) : data;
            }
            String secret =
                    input.function().isPrivate() ? Salts.of(sender, Hashes.join("call", ledgerId, nonce, date)) : "";
            return Json.text(new Call(ledgerId, secret + salt, input.function().wire(), Json.tree(input)));
        }
    }

    public static Transaction call(Wallet sender, String chainId, long nonce, long date, Input input) {
        return Draft.call(input, 0).signedBy(sender, chainId, nonce, date);
    }

    /** A call's data, for no ledger in particular. */
    public static String callOf(Input input) {
        return Json.text(new Call("", "", input.function().wire(), Json.tree(input)));
    }

    public static String callWithoutInput(ContractFunction function) {
        return Json.text(new Named(function.wire()));
    }

    public boolean isCall() {
        return transactionType == CONTRACT_CALL;
    }

    /** Whether it is a call with object records, which may be large. */
    public boolean carriesRecords() {
        return isCall() && function().carriesRecords();
    }

    /** The function of a call, without holding its input in memory. */
    public ContractFunction function() {
        return ContractFunction.fromWire(
                Json.parse(transactionData, Named.class).name());
    }

    public Input input() {
        Call call = Json.parse(transactionData, Call.class);
        return ContractFunction.fromWire(call.name()).parse(call.input());
    }

    /** Whether that ledger may run it. One that names no ledger, as a Züs client's does not, is for any. */
    public boolean isFor(String ledgerId) {
        Matcher binding = BINDING.matcher(transactionData);
        return !binding.lookingAt() || binding.group(1).equals(ledgerId);
    }

    /** False for those of a Züs client, and of version 0.1.0. */
    public boolean namesLedger() {
        return BINDING.matcher(transactionData).lookingAt();
    }

    /** The type is not signed, so it must follow from what is: else a relay could turn a transfer into mere data. */
    public void checkType() {
        int implied = toClientId.equals(STORAGE_CONTRACT) ? CONTRACT_CALL : transactionValue == 0 ? DATA : TRANSFER;
        ShardproofException.require(
                transactionType == implied
                        && transactionValue >= 0
                        && (toClientId.isEmpty() || Hashes.isHash(toClientId)),
                ErrorCode.INVALID_PARAMETERS,
                "a transaction is a call to the storage contract (type 1000), a transfer of a value above 0 (type 0), or data without a value (type 10)");
    }

    /** Whether the hash is this transaction's, and the sender signed it. */
    public boolean isAuthentic() {
        return isAuthentic(Hashes.sha3(transactionData));
    }

    /** For a transaction whose data is withheld. */
    public boolean isAuthentic(Hash dataHash) {
        return hash.equals(Hashes.sha3(signedText(dataHash)))
                && PublicKey.parse(publicKey)
                        .filter(key -> key.id().equals(clientId) && key.verifies(hash, signature))
                        .isPresent();
    }

    public Transaction withoutData() {
        return withData("");
    }

    /** The result is not authentic. */
    public Transaction withData(String data) {
        return new Transaction(
                hash,
                version,
                clientId,
                publicKey,
                toClientId,
                chainId,
                transactionType,
                data,
                transactionValue,
                transactionNonce,
                creationDate,
                signature);
    }

    @Override
    public String signedText() {
        return signedText(Hashes.sha3(transactionData));
    }

    private String signedText(Hash dataHash) {
        return Hashes.join(creationDate, transactionNonce, clientId, toClientId, transactionValue, dataHash);
    }
}
