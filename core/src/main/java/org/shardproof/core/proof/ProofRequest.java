package org.shardproof.core.proof;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.marker.WriteMarker;

/** A blobber's answer to a challenge, in its wire form. {@link ProofDraft} writes one of any size. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record ProofRequest(
        String challengeId,
        List<KeyedMarker> writeMarkers,
        @Nullable ObjectPath objectPath,
        @Nullable LeafProof challengeProof) {

    public record KeyedMarker(WriteMarker writeMarker, String clientKey) {}

    public record LeafProof(List<byte[]> proof, byte[] data, int leafInd) {}
}
