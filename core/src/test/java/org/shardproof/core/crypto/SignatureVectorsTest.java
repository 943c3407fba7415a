package org.shardproof.core.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.JsonEdits.with;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.Shards;
import org.shardproof.core.Vectors;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.tree.RemotePath;

@ParameterizedClass
@EnumSource(Scheme.class)
class SignatureVectorsTest {
    private final JsonNode all = Vectors.read("signatures.json");
    private final Scheme scheme;
    private final JsonNode vectors;
    private final Wallet owner;

    SignatureVectorsTest(Scheme scheme) {
        this.scheme = scheme;
        this.vectors = all.get(scheme.wire());
        this.owner = Wallet.fromMnemonic(vectors.at("/keys/0/wallet/mnemonics").asText(), scheme);
    }

    @Test
    void hashesMatch() {
        assertThat(all.get("hashes")).hasSize(3).allSatisfy(vector -> {
            String text = vector.get("text").asText();
            assertThat(Hashes.sha3(text).hex()).isEqualTo(vector.get("sha3_256").asText());
            assertThat(Hashes.hex(Hashes.sha256(text.getBytes(UTF_8))))
                    .isEqualTo(vector.get("sha256").asText());
        });
    }

    @Test
    void walletsFromFileAndFromMnemonicSignAlike(@TempDir Path directory) throws IOException {
        assertThat(vectors.get("keys")).hasSize(4);
        for (JsonNode key : vectors.get("keys")) {
            JsonNode stored = key.get("wallet");
            Path file = Files.writeString(directory.resolve("wallet.json"), stored.toString());
            String phrase = stored.get("mnemonics").asText();
            Path bare = Files.writeString(directory.resolve("phrase.txt"), phrase);
            for (Wallet wallet : List.of(
                    WalletFile.read(file), WalletFile.read(bare, scheme), Wallet.fromMnemonic(phrase, scheme))) {
                assertThat(wallet.publicKey().scheme()).isEqualTo(scheme);
                assertThat(wallet.publicKey().hex())
                        .isEqualTo(stored.get("client_key").asText());
                assertThat(wallet.id()).isEqualTo(stored.get("client_id").asText());
                assertThat(wallet.privateKey())
                        .isEqualTo(stored.at("/keys/0/private_key").asText());
                assertThat(key.get("messages")).isNotEmpty().allSatisfy(signed -> {
                    String message = signed.get("message").asText();
                    assertThat(wallet.sign(message))
                            .isEqualTo(signed.get("signature").asText());
                    assertThat(wallet.publicKey()
                                    .verifies(message, signed.get("signature").asText()))
                            .isTrue();
                });
            }
        }
    }

    @Test
    void invalidSignaturesDoNotVerify() {
        assertThat(vectors.get("invalid"))
                .hasSize(4)
                .noneMatch(vector -> new PublicKey(vector.get("public_key").asText())
                        .verifies(
                                vector.get("message").asText(),
                                vector.get("signature").asText()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"v1", "v2"})
    void bareHeaderSignaturesMatch(String version) {
        JsonNode vector = vectors.get("request_auth");
        String url = version.equals("v1") ? "" : vector.get("base_url").asText();
        String digest = RequestSignature.bareDigest(
                        new AllocationId(vector.get("allocation_tx").asText()), url)
                .hex();

        assertThat(digest).isEqualTo(vector.get(version + "_hash").asText());
        assertThat(owner.sign(digest))
                .isEqualTo(vector.get(version + "_signature").asText());
    }

    @Test
    void uploadRequestsMatch() {
        assertThat(vectors.get("uploads")).hasSize(2).allSatisfy(upload -> {
            byte[] shard = Shards.named(upload);
            Hash fileHash = Shards.md5(Shards.fileOf(upload));
            long fileSize = upload.get("size").asLong();
            long offset = 0;
            for (JsonNode request : upload.get("requests")) {
                UploadMeta expected = Json.parse(request.get("uploadMeta"), UploadMeta.class);
                UploadMeta made = UploadMeta.part(
                        "conn1",
                        new RemotePath("/docs/a.bin"),
                        "application/octet-stream",
                        shard.length,
                        fileSize,
                        offset);
                offset += request.get("uploadFile_length").asLong();
                if (offset == shard.length) {
                    made = made.closing(fileHash, Shards.hash(shard).roots(), null, owner);
                    assertThat(expected.content()).isEqualTo(Shards.content(shard, fileSize, fileHash));
                }
                // The integrity root is the one field that Züs does not have.
                assertThat(with(made, "/integrity_root", "")).isEqualTo(expected);
                assertThat(Json.tree(made).path("is_final").asBoolean()).isEqualTo(offset == shard.length);
            }
            assertThat(offset).isEqualTo(shard.length);
        });
    }

    @Test
    void transactionsMatch() {
        assertThat(vectors.get("transactions")).hasSize(3).allSatisfy(vector -> {
            Transaction transaction = Json.parse(vector, Transaction.class);

            assertThat(transaction.isAuthentic()).isTrue();
            assertThat(owner.sign(transaction.digest()))
                    .isEqualTo(vector.get("signature").asText());
            assertThat(with(transaction, "/transaction_nonce", 99).isAuthentic())
                    .isFalse();
        });
    }
}
