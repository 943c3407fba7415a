package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.blobber.RebuildProgress;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;

/** A blobber's reports on its rebuilds. */
@Path(BlobberResource.V1)
@Tag(name = "blobber")
@RequestScoped
public class RebuildResource extends BlobberResource {
    @GET
    @Path("repair/progress")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Says how far a rebuild has come")
    public RebuildProgress progress(@QueryParam("repair_id") String repairId) {
        return blobber().rebuilds().progress(repairId);
    }

    @GET
    @Path("repair/status/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Reports on a rebuild")
    public RebuildReport status(@QueryParam("repair_id") String repairId) {
        return blobber().rebuilds().report(terms(), repairId);
    }
}
