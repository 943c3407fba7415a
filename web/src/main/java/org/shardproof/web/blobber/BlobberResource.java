package org.shardproof.web.blobber;

import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.access.AccessControl;
import org.shardproof.blobber.access.ReadAuthorizer;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.web.request.NodeResource;
import org.shardproof.web.request.Parameters;

/** The base of a blobber's resources. */
public abstract class BlobberResource extends NodeResource {
    static final String V1 = "/nodes/{node}/v1";

    Blobber blobber() {
        return request().node(Blobber.class);
    }

    /** Of the allocation that the sender was admitted to. */
    SlotTerms terms() {
        return request().granted(SlotTerms.class);
    }

    AccessControl.Sender sender() {
        return request().granted(AccessControl.Sender.class);
    }

    ReadAuthorizer.Access readAccess() {
        return request().granted(ReadAuthorizer.Access.class);
    }

    /** A request names an entry by its lookup hash, or else by its path. */
    Hash lookupHash(String hash, String pathName, String path) {
        return hash.isEmpty() ? terms().lookupHash(new RemotePath(Parameters.require(pathName, path))) : new Hash(hash);
    }
}
