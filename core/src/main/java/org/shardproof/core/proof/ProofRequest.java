package org.shardproof.core.proof;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;

/**
 * A blobber's answer to a challenge, in its wire form. {@link ProofDraft} writes one of any size. If the blobber's tree does not
 * lead to the {@code file} that the ledger has named, the answer has that in place of the tree.
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record ProofRequest(
        String challengeId,
        List<KeyedMarker> writeMarkers,
        @Nullable ObjectPath objectPath,
        @Nullable LeafProof challengeProof,
        @Nullable Ref file) {

    public record KeyedMarker(WriteMarker writeMarker, String clientKey) {}

    public record LeafProof(List<byte[]> proof, byte[] data, int leafInd) {}
}
